#include "host/models/limit_state/grid_checks.h"

#include <numbers>

#include "host/models/limit_state/suspects.h"
#include "host/numerics/special.h"

namespace spall {
namespace {

kernel::GaussianProcess gaussian_on_grid(const ProcessLaw& process, const TimeGrid& grid) {
  const double time = process.correlation_time;
  const bool smooth = process.kind == ProcessLaw::Kind::smooth;
  const auto correlation = [&](double lag) {
    return single(std::exp(-std::min(std::pow(lag / time, smooth ? 2 : 1), 60.0)));
  };
  const double last_step = grid.horizon - grid.step * static_cast<double>(grid.points() - 1);
  // At four correlation times to a step, the smooth process is white noise on the grid.
  return {correlation(grid.step), correlation(last_step),
          smooth && grid.step < 4 * time ? single(kernel::kLatticeDensity / time) : 0};
}

kernel::GridProcess store_on_grid(const ProcessLaw& process, const TimeGrid& grid, Plan& plan) {
  using Kind = ProcessLaw::Kind;
  using kernel::GridProcess;
  GridProcess stored{};
  if (process.loads) {
    stored.kind = process.kind == Kind::pulses ? GridProcess::kPulses : GridProcess::kSustained;
    stored.arrivals = process.loads->arrivals(grid.horizon);
    stored.intensity = plan.store(process.loads->intensity);
    stored.intensity_growth = single(process.loads->intensity_growth);
  } else if (process.kind == Kind::gamma) {
    stored.kind = GridProcess::kGamma;
    stored.shape = single(process.shape);
    stored.scale = single(process.scale);
    stored.exponent = single(process.exponent);
  } else if (process.kind == Kind::wiener) {
    stored.kind = GridProcess::kWiener;
    stored.mean = single(process.drift);
    stored.scale = single(process.sd);
  } else {
    stored.kind = GridProcess::kGaussian;
    stored.mean = single(process.mean);
    stored.scale = single(process.sd);
    stored.gaussian = gaussian_on_grid(process, grid);
  }
  return stored;
}

/// The times of the grid as the kernel computes them.
std::vector<float> times_of(const kernel::GridLimitStateKernel& stored) {
  std::vector<float> times;
  for (kernel::u32 point = 0; point <= stored.points; ++point)
    times.push_back(std::min(static_cast<float>(point) * stored.step, stored.horizon));
  return times;
}

}  // namespace

Plan grid_plan(const LimitStateProblem& problem, const TimeGrid& grid, const Tuning* tuning) {
  Plan plan(grid);
  const kernel::GridLimitStateKernel stored = store_grid_checks(problem, grid, plan, tuning);
  if (!problem.compiled.changes) find_suspects(stored.formula, stored.joint, plan);
  plan.set_kernel(stored);
  return plan;
}

kernel::GridLimitStateKernel store_grid_checks(const LimitStateProblem& problem, const TimeGrid& grid,
                                               Plan& plan, const Tuning* tuning) {
  kernel::GridLimitStateKernel stored{};
  stored.joint = plan.joint(problem.inputs, tuning);
  stored.points = problem.compiled.changes ? plan.points : 0;
  stored.step = single(grid.step);
  stored.horizon = single(grid.horizon);
  stored.end = plan.end;

  for (const ProcessLaw& process : problem.processes) {
    const kernel::GridProcess& added = stored.processes[stored.process_count++] =
        store_on_grid(process, grid, plan);
    if (added.kind != kernel::GridProcess::kPulses) continue;
    ++stored.pulse_kinds;
    stored.arrivals.rate += added.arrivals.rate;
    stored.arrivals.slope += added.arrivals.slope;
  }

  stored.formula = problem.compiled.store(plan.table);
  if (stored.pulse_kinds == 0)
    stored.timetable = problem.compiled.store_values_at(times_of(stored), plan.table);
  stored.undefined_cell = LimitStateProblem::add_undefined(plan);
  plan.events_per_path =
      (1 + stored.points + problem.expected_pulses(grid.horizon)) * (1 + problem.cost_of_a_check());
  return stored;
}

bool is_too_coarse_for(const ProcessLaw& process, const TimeGrid& grid) {
  const double finest = process.correlation_time / (process.kind == ProcessLaw::Kind::smooth ? 4 : 10);
  return grid.step > finest * (1 + 1e-9);
}

double pf_between_steps(const ProcessLaw& process, const TimeGrid& grid, double pf) {
  // Take the level that independent checks would pass this often, and the rate at which the process passes
  // it: by Rice's formula if it is smooth, and by that of Pickands if not.
  const double checks =
      std::min(static_cast<double>(grid.points()), grid.horizon / process.correlation_time) + 1;
  const double level = std::max(-normal_quantile(-std::expm1(std::log1p(-pf) / checks)), 1.0);
  const double rate =
      normal_pdf(level) * (process.kind == ProcessLaw::Kind::smooth ? std::numbers::inv_sqrtpi : level);
  return std::max(-std::expm1(-rate * grid.horizon / process.correlation_time), pf);
}

}  // namespace spall
