// The margins that are known.
#pragma once

#include "host/kriging/space.h"

namespace spall::kriging {

class Evaluated {
 public:
  void add(const Site& site, double margin);
  std::optional<double> margin_at(const Site& site) const;
  bool has(const Site& site) const { return margin_at(site).has_value(); }

  Index size() const { return std::ssize(sites_); }
  const std::vector<Site>& sites() const { return sites_; }
  bool any_fails() const;
  /// A usual size of a margin. It is positive.
  double typical_margin() const;

  /// What a surrogate goes through. A margin that is infinite or undefined tells only its side of the limit,
  /// so it is left out until it is needed.
  const std::vector<Site>& fitted_sites() const { return fitted_sites_; }
  const Values& fitted_margins() const { return fitted_margins_; }
  /// Brings in those that `predict` puts on the wrong side, or not on any, each with the nearest margin on
  /// its own side. Returns whether there were some.
  bool fit_those_mistaken_by(const std::function<double(const Site&)>& predict);

 private:
  double stand_in_for(size_t place) const;

  std::vector<Site> sites_, fitted_sites_;
  Values margins_, fitted_margins_;
  std::vector<size_t> left_out_;
};

Matrix scores_of(const std::vector<Site>& sites);

}  // namespace spall::kriging
