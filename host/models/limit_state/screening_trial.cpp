#include "host/models/limit_state/screening_trial.h"

#include "host/models/limit_state/continuous.h"
#include "kernels/passage/search.h"

namespace spall {
namespace {

struct Trial {
  double cuts = 0;
  bool cut_short = false;
};

constexpr int kTrialLives = 32;

Trial try_lives(const Plan& plan) {
  // It keeps a trial within a few milliseconds.
  constexpr double kMostCuts = 2e4;
  Trial trial;
  std::vector<uint64_t> cells(plan.cells);
  for (uint64_t path = 0; path < kTrialLives && !trial.cut_short; ++path) {
    kernel::Batch batch = plan.batch(0, path, 1, cells.data());
    batch.abandoned = &trial.cut_short;
    batch.trace.context = &trial;
    batch.trace.record = [](void* context, kernel::u32 channel, float /*time*/, float /*value*/) {
      auto& so_far = *static_cast<Trial*>(context);
      if (channel == kernel::kWorkChannel) so_far.cut_short = ++so_far.cuts > kMostCuts;
    };
    plan.launch(kernel::Target::scalar, batch, nullptr);
  }
  return trial;
}

}  // namespace

std::string drawback_of_screening(const LimitStateProblem& problem, const TimeGrid& grid) {
  // A cut draws bridges and tests two stretches, for about this many steps forwards.
  constexpr double kCostOfACut = 3;
  // Without pulses both methods search alike, and the first look costs next to nothing.
  if (problem.expected_pulses(grid.horizon) == 0) return "";

  // Where a trial is cut short, the risk is uneven: screening can be quicker by any factor, and slower only
  // by that.
  const Trial screened = try_lives(continuous_plan(problem, grid, true));
  if (screened.cuts < kTrialLives) return "";
  const Trial direct = try_lives(continuous_plan(problem, grid, false));
  if (direct.cut_short || screened.cuts * kCostOfACut <= direct.cuts) return "";
  return "bounds on this margin clear too few of its pulses";
}

}  // namespace spall
