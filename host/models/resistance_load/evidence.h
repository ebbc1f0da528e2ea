// The observations of a member, as the exact method takes them.
#pragma once

#include "host/models/resistance_load/averages.h"
#include "host/models/updating/periods.h"

namespace spall {

class MemberEvidence {
 public:
  MemberEvidence(const MemberLaw& member, const Observations& observations, const Values& times);

  /// The rising times at which the mesh must have a point.
  Values stops() const;
  /// The likelihood of the readings of one time: a row for each of the losses, a column for each node. With a
  /// `spacing` it is the mean over each loss's hat function.
  Matrix likelihood(const std::vector<const Probe*>& probes, std::span<const Strength> nodes,
                    const Vector& losses, double spacing) const;
  /// How far the readings may take the loss below and above its mean path.
  LossRange excursions(const std::vector<Strength>& nodes, double first_onset) const;

  FailurePeriods periods;
  StrengthLaws laws;        ///< given the readings that depend on the one input alone
  double log_evidence = 0;  ///< of those
  std::map<double, std::vector<const Probe*>> readings;  ///< the others, by time

 private:
  const MemberLaw& member_;
};

}  // namespace spall
