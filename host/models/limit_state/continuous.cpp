#include "host/models/limit_state/continuous.h"

#include "host/models/trajectory.h"
#include "kernels/models/limit_state.h"

namespace spall {
namespace {

using kernel::PathLaw;
using kernel::u32;

/// A stretch is short once it is below this share of the life, and of each process's own scale of time.
constexpr double kShortShareOfLife = 1.0 / 4096;
constexpr double kShortShareOfScale = 1.0 / 64;

kernel::Clock clock_of(const TimeGrid& grid) {
  const double step = std::min(grid.step, grid.horizon);
  const double steps = std::max(grid.steps(), 1.0);
  const int step_bits = static_cast<int>(kernel::kTickBits) - static_cast<int>(std::ceil(std::log2(steps)));
  const double tick = std::ldexp(step, -step_bits);
  return {.step_bits = static_cast<u32>(step_bits),
          .last = static_cast<u32>(std::ceil(std::ldexp(steps, step_bits))),
          .tick = single(tick),
          .tick_remainder = single(tick - single(tick)),
          .horizon = single(grid.horizon),
          .steps_per_tick = single(tick / grid.step),
          .end = single(grid.steps())};
}

kernel::Intensity bounded_intensity(const Distribution& law, bool two_sided, Plan& plan) {
  // From one side no tail is nearer to 1 than 6e-8, a score of -5.3. From both, only the tables have an end.
  constexpr double kLeastScore = -5.5;
  constexpr double kFarthestScore = -13;
  const double lowest = law.from_score(two_sided ? kFarthestScore : kLeastScore);
  kernel::Intensity stored{plan.store(law, two_sided), two_sided ? 1U : 0U, single(lowest), 0};
  if (law.is_constant() || law.family() == Distribution::Family::empirical) return stored;

  const double slack = 1e-5 * (std::abs(law.location()) + law.offset_at(1) - law.offset_at(-1));
  const double lower = lowest - 1e-3 * std::abs(lowest - law.location()) - slack;
  stored.slack = single(slack);
  // A law that starts at 0 stays there, so that its root has bounds.
  stored.least =
      single(law.location() >= 0 && law.offset_at(kFarthestScore) >= 0 ? std::max(lower, 0.0) : lower);
  return stored;
}

kernel::Diffusion diffusion_of(const ProcessLaw& process, double horizon) {
  // A stationary process passes a high level u about u phi(u) times in a correlation time, and u phi(u) is
  // under 4 exp(-u^2/2) for the levels that result.
  const double decay = process.sd > 0 ? 1 / process.correlation_time : 0;
  const double reach = std::sqrt(2 * (kernel::kRangeRarity + std::log1p(4 * horizon * decay)));
  return {single(process.mean), single(process.drift), single(process.sd), single(decay), single(reach)};
}

kernel::SmoothProcess smooth_of(const ProcessLaw& process, const kernel::Clock& clock) {
  // A panel is a whole number of ticks, which changes the correlation time by less than 1e-3 of itself.
  const double panel = std::round(2 * process.correlation_time / kernel::kLatticeDensity / clock.tick);
  const auto panel_ticks = static_cast<u32>(std::min<double>(panel, clock.last));
  return {single(process.mean), single(process.sd), single(2 / panel), panel_ticks,
          kernel::SmoothProcess::noises_in((clock.last - 1) / panel_ticks + 1)};
}

void add_process(kernel::PathLaws& laws, const ProcessLaw& process, bool two_sided, double horizon,
                 Plan& plan) {
  using Kind = ProcessLaw::Kind;
  PathLaw& law = laws.of[laws.count++];
  law.field = laws.fields;
  laws.fields += process.kind == Kind::sustained ? kernel::SustainedLoad::kFields : 1U;

  if (process.kind == Kind::pulses) {
    const Loads& loads = process.loads.value();
    law.kind = PathLaw::kPulses;
    law.pulses.arrivals.rate = single(loads.frequency);
    law.pulses.arrivals.slope = loads.arrivals(horizon).slope;
    law.pulses.intensity = bounded_intensity(loads.intensity, two_sided, plan);
    law.pulses.growth = single(loads.intensity_growth);
    ++laws.pulse_kinds;
  } else if (process.kind == Kind::sustained) {
    law.kind = PathLaw::kSustained;
    law.sustained = {single(process.loads.value().frequency),
                     bounded_intensity(process.loads.value().intensity, two_sided, plan)};
  } else if (process.kind == Kind::gamma) {
    law.kind = PathLaw::kGamma;
    law.gamma = {single(process.shape), single(process.exponent), single(process.scale)};
  } else if (process.kind == Kind::smooth && process.sd > 0) {
    law.kind = PathLaw::kSmooth;
    law.smooth = smooth_of(process, laws.clock);
    ++laws.smooth_kinds;
  } else {
    law.kind = PathLaw::kDiffusion;
    law.diffusion = diffusion_of(process, horizon);
    ++laws.diffusions;
  }
}

/// Whether a very low value of this process's arrivals is worse than a middling one, at any of some scattered
/// points. A wrong answer costs time, and the values beyond a tail of 3e-8 on the low side.
bool fears_low_values(const LimitStateProblem& problem, size_t number, double horizon) {
  constexpr int kPoints = 32;
  const std::optional<Loads>& loads = problem.processes[number].loads;
  if (!loads || loads->intensity.is_constant()) return false;
  const double low = loads->intensity.from_score(-7);
  const double middling = loads->intensity.median();

  // The same points for every job, since the answer decides how paths are drawn.
  Random random(1);
  const auto share = [&] { return std::ldexp(static_cast<double>(random() >> 11), -53); };
  const auto score = [&] { return 6 * share() - 3; };
  for (int point = 0; point < kPoints; ++point) {
    const double time = horizon * (point + share()) / kPoints;
    const Values variables =
        problem.inputs.values(map_to_vector(problem.inputs.random(), [&](Input) { return score(); }));
    Values processes = map_to_vector(
        problem.processes, [&](const ProcessLaw& other) { return other.rough_value(time, score()); });
    processes[number] = middling;
    const double usual = problem.margin(variables, time, processes);
    processes[number] = low;
    if (std::isfinite(usual) &&
        !(problem.margin(variables, time, processes) >= usual - 1e-9 * std::abs(usual)))
      return true;
  }
  return false;
}

/// How often a process forgets its past within a life. Pulses have none.
double renewals_of(const ProcessLaw& process, double horizon) {
  if (process.kind == ProcessLaw::Kind::sustained) return process.loads.value().expected(horizon);
  return process.sd > 0 ? horizon / process.correlation_time : 0;
}

/// Holds the place of a process that the margin does not use, at no cost.
void add_idle_process(kernel::PathLaws& laws) {
  PathLaw& law = laws.of[laws.count++];
  law.kind = PathLaw::kIdle;
  law.field = laws.fields++;
}

std::vector<ScoredProcess> scored_processes(const LimitStateProblem& problem, const kernel::PathLaws& laws) {
  std::vector<ScoredProcess> scored;
  for (u32 i = 0; i < laws.count; ++i) {
    if (laws.of[i].kind != PathLaw::kIdle)
      scored.push_back({"processes." + problem.processes[i].name, kernel::scores_of(laws.of[i]), i});
  }
  return scored;
}

}  // namespace

u32 store_rises(const LimitStateProblem& problem, double from, double to, Plan& plan) {
  return plan.store_records(map_to_vector(problem.processes, [&](const ProcessLaw& process) {
    const double clock = std::pow(to, process.exponent) - std::pow(from, process.exponent);
    return plan.store_gamma(process.shape * clock, process.scale);
  }));
}

kernel::PassageSweep store_sweep(const LimitStateProblem& problem, const TimeGrid& grid, Plan& plan,
                                 const Tuning* tuning, const std::vector<bool>& is_read) {
  kernel::PassageSweep stored{};
  stored.laws.clock = clock_of(grid);

  double renewals = 0;
  for (size_t i = 0; i < problem.processes.size(); ++i) {
    if (!problem.uses(i) && (is_read.empty() || !is_read[i])) {
      add_idle_process(stored.laws);
      continue;
    }
    add_process(stored.laws, problem.processes[i], fears_low_values(problem, i, grid.horizon), grid.horizon,
                plan);
    renewals = std::max(renewals, renewals_of(problem.processes[i], grid.horizon));
  }
  stored.joint = plan.joint(problem.inputs, tuning, scored_processes(problem, stored.laws));
  stored.fine = single(stored.laws.clock.last *
                       std::min(kShortShareOfLife, kShortShareOfScale / std::max(renewals, 1.0)));

  stored.formula = problem.compiled.store(plan.table);
  stored.life_ranges = problem.compiled.store_ranges(stored.laws.clock.horizon, plan.table);
  stored.undefined_cell = LimitStateProblem::add_undefined(plan);
  stored.unsettled_cell = plan.add_unsettled();

  // Screening leaves a share of the lives that is not known here, and each takes few of its pulses.
  constexpr double kCutsToFailure = 10;
  // Weighted lives come near to failure, where a diffusion takes many more.
  constexpr double kCutsNearADiffusion = 400;
  const double cuts = tuning != nullptr && stored.laws.diffusions > 0 ? kCutsNearADiffusion : kCutsToFailure;
  plan.events_per_path = (cuts + 2 * renewals + std::log1p(problem.expected_pulses(grid.horizon))) *
                         (1 + problem.cost_of_a_check());
  return stored;
}

Plan continuous_plan(const LimitStateProblem& problem, const TimeGrid& grid, bool screened,
                     const Tuning* tuning) {
  Plan plan(grid);
  kernel::LimitStateKernel stored{store_sweep(problem, grid, plan, tuning), screened ? 1U : 0U, 0, {}};
  if (tuning != nullptr) stored.final_values = store_rises(problem, 0, grid.horizon, plan);
  for (const PathLaw& law : std::span(stored.laws.of, stored.laws.count)) {
    stored.arrivals.rate += law.pulses.arrivals.rate;
    stored.arrivals.slope += law.pulses.arrivals.slope;
  }
  plan.set_kernel(stored);

  const double pulses = problem.expected_pulses(grid.horizon);
  if (!screened) plan.events_per_path += (pulses - std::log1p(pulses)) * (1 + problem.cost_of_a_check());
  return plan;
}

}  // namespace spall
