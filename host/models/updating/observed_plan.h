// The parts of a plan with observations that are alike for every model.
#pragma once

#include "host/job/observations.h"
#include "host/models/plan.h"
#include "kernels/observed/knots.h"
#include "kernels/observed/observed.h"

namespace spall {

/// A model builds its plan by scores on `plan`, with no density, and ends with `finish`.
class ObservedPlan {
 public:
  ObservedPlan(const TimeGrid& grid, const Observations& given, const Updating& updating)
      : plan(grid), observations(given), grid_(grid), updating_(updating) {}

  /// Stores knots at rising times. The one at `last_seen`, from 1, is drawn first, then any after it, and
  /// then those before it. Refuses more than the kernels hold.
  kernel::Knots store_knots(const Values& times, size_t last_seen);
  /// Gives a process a score for each of the stored knots in the order of drawing, from the one at `first`
  /// on.
  void add_knot_scores(size_t first = 0);

  /// `joint` is that of the model's kernel.
  template <class ObservedModel>
  Plan finish(const ObservedModel& model, const kernel::Joint& joint, const RandomInputs& inputs) {
    plan.set_kernel(kernel::Observed<ObservedModel>{model, store_weighing(joint, inputs)});
    return std::move(plan);
  }

  /// For Plan::joint.
  static inline const Tuning kByScores{};

  Plan plan;
  const Observations& observations;

 private:
  kernel::Weighing store_weighing(const kernel::Joint& joint, const RandomInputs& inputs);
  kernel::u32 store_probes(const RandomInputs& inputs);
  kernel::LimitEvidence store_limit_evidence();

  const TimeGrid& grid_;
  const Updating& updating_;
  std::vector<kernel::KnotBridge> bridges_;
};

/// The number of the knot at one of the rising times, from 1; 0 for a time before them.
inline kernel::u32 knot_at(const Values& times, double time) {
  return static_cast<kernel::u32>(std::upper_bound(times.begin(), times.end(), time) - times.begin());
}

/// A plan that runs each path twice: as `updated` does, and without the observations.
Plan beside_prior(Plan updated, Plan prior);

/// The weighted sums of a tally, for one random input.
struct MomentSums {
  double first, second;  ///< of its distance from its centre, in its scale
};
MomentSums moment_sums(const Plan& plan, std::span<const __uint128_t> cells, size_t row);

}  // namespace spall
