// What a surrogate says of each life of a sample, and so of the failure curve.
#pragma once

#include "host/kriging/sample.h"
#include "host/kriging/surrogate.h"

namespace spall::kriging {

/// The band of the curve lies between the surrogate moved up, and down, by so many of its deviations.
constexpr double kBandDeviations = 2;

/// The times at which a surrogate is read. They are close against its correlation length.
class Nodes {
 public:
  Nodes(const Surrogate& surrogate, Index closeness);

  const Vector& clocks() const { return clocks_; }
  Index size() const { return clocks_.size(); }
  /// The first node that is no earlier than a step of the grid.
  Index node_of(size_t step) const;
  /// The first step by which margins at the nodes have failed; one past the last if they never do.
  size_t step_of_failure(const Eigen::Ref<const Vector>& margins) const;

 private:
  size_t step_at(double clock) const;

  Vector clocks_;
  Values steps_;  ///< on the clock
  bool looks_between_ = false;
};

/// By time 0 and each step of the grid, with the surrogate's means taken for the margin.
struct SampledCurve {
  Values pf;
  Values squares;  ///< the sums of the squared weights behind it
};
SampledCurve sampled_curve(const Surrogate& surrogate, const Sample& sample);

struct Survey {
  /// `caution` multiplies the surrogate's deviations.
  Survey(const Surrogate& surrogate, Sample lives, double caution);

  /// How far the band reaches from pf at a step.
  double band(size_t step) const { return std::max(upper[step] - pf[step], pf[step] - lower[step]); }

  Sample sample;
  Nodes nodes;
  Values pf, lower, upper;            ///< by time 0 and each step
  Matrix sureness;                    ///< mean over deviation, for each node and life
  Vector least_margins;               ///< of each life, at the band's unsafe edge
  std::vector<size_t> soonest_steps;  ///< of each life's failure, at that edge
};

}  // namespace spall::kriging
