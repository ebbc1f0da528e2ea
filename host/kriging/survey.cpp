#include "host/kriging/survey.h"

#include "host/base/parallel.h"

namespace spall::kriging {
namespace {

constexpr Index kNodesPerLength = 24;

/// The sum of the weights of the lives that have failed by each step.
Values cumulative(const std::vector<size_t>& steps, const Vector& weights, size_t count) {
  Values sums(count + 1);
  for (Index life = 0; life < weights.size(); ++life) sums[steps[life]] += weights[life];
  sums.pop_back();
  std::partial_sum(sums.begin(), sums.end(), sums.begin());
  return sums;
}

/// A deviation takes as long as hundreds of means, and changes slowly. So it is found at a few times, and
/// `to_nodes` draws straight lines between those.
struct Anchors {
  Anchors(const Surrogate& surrogate, const Nodes& nodes) {
    const auto wanted = static_cast<Index>(4 / surrogate.shape()[Shape::kLengthInTime]);
    const Index count = nodes.size() == 1 ? 1 : std::clamp<Index>(wanted, 7, 13);
    clocks = Vector::LinSpaced(count, 0, nodes.clocks()[nodes.size() - 1]);
    to_nodes.resize(nodes.size(), count);
    for (Index anchor = 0; anchor < count; ++anchor) {
      to_nodes.col(anchor) =
          (1 - (nodes.clocks().array() - clocks[anchor]).abs() * static_cast<double>(count - 1)).max(0);
    }
  }

  Vector clocks;
  Matrix to_nodes;
};

}  // namespace

Nodes::Nodes(const Surrogate& surrogate, Index closeness) : clocks_(Vector::Zero(1)) {
  const Space& space = surrogate.space();
  const Shape& shape = surrogate.shape();
  steps_ = map_to_vector(space.steps(), [&](double time) { return shape.clock_at(time); });
  if (!space.has_time()) return;

  const auto wanted = static_cast<Index>(kNodesPerLength / shape[Shape::kLengthInTime]);
  const Index count = closeness * std::clamp<Index>(wanted, 64, 256) + 1;
  const bool takes_steps = space.is_checked_at_steps() && std::ssize(steps_) <= count;
  looks_between_ = !space.is_checked_at_steps();
  clocks_ = takes_steps ? to_vector(steps_) : Vector::LinSpaced(count, 0, 1).eval();
}

Index Nodes::node_of(size_t step) const {
  return std::lower_bound(clocks_.begin(), clocks_.end() - 1, steps_[step]) - clocks_.begin();
}

size_t Nodes::step_at(double clock) const {
  return std::lower_bound(steps_.begin() + 1, steps_.end() - 1, clock) - steps_.begin();
}

size_t Nodes::step_of_failure(const Eigen::Ref<const Vector>& margins) const {
  if (margins[0] <= 0) return 0;
  for (Index node = 1; node < size(); ++node) {
    const double here = margins[node];
    const double fall = margins[node - 1] - here;
    if (here <= 0) return step_at(std::lerp(clocks_[node], clocks_[node - 1], -here / fall));

    // The bottom of a dip lies between two nodes, and a parabola finds it.
    if (!looks_between_ || fall <= 0 || node + 1 == size()) continue;
    const double rise = margins[node + 1] - here;
    if (rise > 0 && square(rise - fall) >= 8 * here * (rise + fall)) return step_at(clocks_[node]);
  }
  return steps_.size();
}

SampledCurve sampled_curve(const Surrogate& surrogate, const Sample& sample) {
  const Nodes nodes(surrogate, 2);
  std::vector<size_t> steps(Sample::kLives);
  // Each call works out the correlations between the times, so it gets many lives.
  constexpr Index kAtOnce = 4 * Sample::kBlock;
  for (Index first = 0; first < Sample::kLives; first += kAtOnce) {
    const Matrix means = surrogate.means(sample.scores.middleCols(first, kAtOnce), nodes.clocks());
    for (Index i = 0; i < kAtOnce; ++i) steps[first + i] = nodes.step_of_failure(means.col(i));
  }
  const size_t count = surrogate.space().steps().size();
  return {cumulative(steps, sample.weights, count), cumulative(steps, sample.weights.cwiseAbs2(), count)};
}

Survey::Survey(const Surrogate& surrogate, Sample lives, double caution)
    : sample(std::move(lives)),
      nodes(surrogate, 1),
      sureness(nodes.size(), Sample::kLives),
      least_margins(Sample::kLives),
      soonest_steps(Sample::kLives) {
  const Anchors anchors(surrogate, nodes);
  std::vector<size_t> likely_steps(Sample::kLives);
  std::vector<size_t> latest_steps(Sample::kLives);
  parallel_for(Sample::kBlocks, [&](size_t block) {
    const Index first = static_cast<Index>(block) * Sample::kBlock;
    const Matrix scores = sample.scores.middleCols(first, Sample::kBlock);
    const Matrix means = surrogate.means(scores, nodes.clocks());
    const Matrix deviations = caution * anchors.to_nodes * surrogate.deviations(scores, anchors.clocks);
    const Matrix unsafe = means - kBandDeviations * deviations;
    const Matrix safe = means + kBandDeviations * deviations;
    sureness.middleCols(first, Sample::kBlock) = means.cwiseQuotient(deviations);
    least_margins.segment(first, Sample::kBlock) = unsafe.colwise().minCoeff();
    for (Index i = 0; i < Sample::kBlock; ++i) {
      soonest_steps[first + i] = nodes.step_of_failure(unsafe.col(i));
      likely_steps[first + i] = nodes.step_of_failure(means.col(i));
      latest_steps[first + i] = nodes.step_of_failure(safe.col(i));
    }
  });
  const size_t count = surrogate.space().steps().size();
  pf = cumulative(likely_steps, sample.weights, count);
  lower = cumulative(latest_steps, sample.weights, count);
  upper = cumulative(soonest_steps, sample.weights, count);
}

}  // namespace spall::kriging
