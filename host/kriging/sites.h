// Where to evaluate the margin next. No choice depends on how many evaluations are left, so a study that is
// allowed more goes through the same sites first.
#pragma once

#include "host/kriging/survey.h"

namespace spall::kriging {

/// Spread widely over the inputs and the time, from the medians on.
std::vector<Site> first_sites(const Space& space, Chance& chance);

/// Sites whose sign is in doubt and can still change a first passage, each as likely as it matters.
class DoubtfulSites {
 public:
  /// `urgency` says for each step how much its band wants narrowing.
  DoubtfulSites(const Surrogate& surrogate, const Survey& survey, const Values& urgency, double caution,
                Chance& chance);

  /// The place of the one that would tell most about them all; none once they are all sure.
  std::optional<Index> most_telling(const Evaluated& evaluated) const;
  const Site& operator[](Index place) const { return sites_[place]; }
  /// Takes in the scaled margin there, and returns how many deviations the surrogate was off.
  double learn(Index place, double margin);

 private:
  Vector doubts() const;

  std::vector<Site> sites_;
  Belief belief_;
  double caution_;
  Vector first_doubts_, least_variances_;
};

/// Sites that the surrogate takes to be safe, where another way of failing would show: at this distance along
/// each axis, and beyond it in the directions that are farthest from any evaluation, spread over the time.
std::vector<Site> probing_sites(const Surrogate& surrogate, const Evaluated& evaluated, double distance,
                                Chance& chance);

/// A few sites that it takes to fail, as likely as such lives are, and each at its worst time.
std::vector<Site> failing_sites(const Surrogate& surrogate, const Survey& survey, Chance& chance);

}  // namespace spall::kriging
