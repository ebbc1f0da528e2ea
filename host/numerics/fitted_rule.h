// Quasi-Monte Carlo for an average over normal scores under a likelihood that may be sharp or far out.
#pragma once

#include "host/numerics/linear_algebra.h"
#include "host/numerics/normal_rules.h"

namespace spall {

class FittedRule {
 public:
  using LogLikelihood = std::function<double(const Values& scores)>;

  /// Matches the mean and the covariance under ever higher powers of the likelihood. None if that fails.
  static std::optional<FittedRule> fit(size_t dimensions, const LogLikelihood& log_likelihood);

  /// About so many, of shifted_grid or among more dimensions of sobol_rule. Each `weight` is a logarithm.
  /// With no dimension there is one point.
  std::vector<NormalPoint> points(size_t count, uint64_t shift) const;

  Values centre() const { return to_values(mean_); }

  /// Of the mean of the likelihood, roughly.
  double log_mean = 0;

 private:
  Vector mean_;
  Matrix axes_;
  double log_volume_ = 0;
};

}  // namespace spall
