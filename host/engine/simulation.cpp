#include "host/engine/simulation.h"

#include "host/base/text.h"
#include "host/engine/samples.h"
#include "host/numerics/special.h"

namespace spall {
namespace {

/// Each time has this many cells in a weighted tally: for the weights, and for their squares.
constexpr size_t kCellsPerTime = 2 * size_t{kernel::kExponentCells};

/// Undoes kernel::exact_term and `scale`.
double exact_sum(const Tally& tally, size_t first_cell, double scale) {
  double sum = 0;
  for (kernel::u32 i = 0; i < kernel::kExponentCells; ++i) {
    sum += std::ldexp(static_cast<double>(tally.cells[first_cell + i]),
                      static_cast<int>(i * kernel::kExponentsPerCell) - 150);
  }
  return sum / scale;
}

struct SampledPoint {
  Bounded pf;
  double std_error = kUndefined;
};

/// With no path, all that is known is that it is a probability.
constexpr SampledPoint kNoEvidence{{kUndefined, 0, 1}};

SampledPoint counted_point(double failures, double paths) {
  if (paths == 0) return kNoEvidence;
  const Interval interval = binomial_interval(failures, paths, 0.05);
  const double pf = failures / paths;
  return {{pf, interval.lower, interval.upper}, std::sqrt(pf * (1 - pf) / paths)};
}

/// The weights of the paths that have failed by some time.
struct WeightSums {
  double weights = 0, squares = 0;

  /// `slot` is 0 for time 0, and then the number of the step.
  void add(const Plan& plan, const Tally& tally, size_t slot) {
    const size_t cell = plan.weight_cells + slot * kCellsPerTime;
    weights += exact_sum(tally, cell, kernel::kWeightScale);
    squares += exact_sum(tally, cell + kernel::kExponentCells, square(kernel::kWeightScale));
  }

  SampledPoint point(double paths) const {
    if (paths == 0) return kNoEvidence;
    const double mean = weights / paths;
    if (mean > 0 && mean < kLeastResolved) return {{0, 0, kLeastResolved}, kLeastResolved};
    const double error = std::sqrt(std::max(squares / paths - mean * mean, 0.0) / paths);
    return {
        {std::min(mean, 1.0), std::clamp(mean - kZ95 * error, 0.0, 1.0), std::min(mean + kZ95 * error, 1.0)},
        error};
  }
};

void add_point(SimulatedCurve& curve, const SampledPoint& point) {
  curve.pf.push_back(point.pf.value);
  curve.std_error.push_back(point.std_error);
  curve.lower.push_back(point.pf.lower);
  curve.upper.push_back(point.pf.upper);
}

void add_counted_points(SimulatedCurve& curve, const Tally& tally) {
  const auto paths = static_cast<double>(tally.paths.size());
  auto failures = static_cast<uint64_t>(tally.cells[0]);
  SampledPoint point;
  for (size_t step = 1; step <= curve.time.size(); ++step) {
    failures += static_cast<uint64_t>(tally.cells[step]);
    if (step == 1 || tally.cells[step] != 0) point = counted_point(static_cast<double>(failures), paths);
    curve.failures.push_back(failures);
    add_point(curve, point);
  }
}

void add_weighted_points(SimulatedCurve& curve, const Plan& plan, const Tally& tally) {
  WeightSums sums;
  sums.add(plan, tally, 0);
  for (size_t step = 1; step <= curve.time.size(); ++step) {
    sums.add(plan, tally, step);
    add_point(curve, sums.point(static_cast<double>(tally.paths.size())));
  }
}

/// From the paths that kept time 0 apart from the first step. They speak for the run only if they are most of
/// it.
Bounded sampled_start(const Simulation& simulation, const Plan& plan) {
  const SimulatedCurve& curve = simulation.curve;
  const auto paths = static_cast<double>(simulation.paths() - simulation.paths_without_start);
  if (paths == 0 || paths < static_cast<double>(simulation.paths_without_start)) return start_within(curve);
  WeightSums sums;
  if (plan.weighted()) sums.add(plan, simulation.tally, 0);
  const Bounded start = plan.weighted()
                            ? sums.point(paths).pf
                            : counted_point(static_cast<double>(simulation.tally.cells[0]), paths).pf;
  return {std::min(start.value, curve.pf[0]), std::min(start.lower, curve.lower[0]),
          std::min(start.upper, curve.upper[0])};
}

Series make_series(const Plan& plan, const Plan::Series& series, const Tally& tally) {
  Series result{series.channel, {}};
  for (size_t i = 0; i < plan.points; ++i) {
    const double mean =
        static_cast<double>(tally.cells[series.cell + i]) / static_cast<double>(tally.paths.size());
    result.values.push_back(series.size == 0 ? mean
                                             : (mean - kernel::kMeanZero) / kernel::kMeanUnit * series.size);
  }
  return result;
}

/// The lives that the kernel could neither fail nor clear bound how far pf may be too low.
void allow_for_unsettled(Simulation& simulation, const Plan& plan) {
  constexpr double kNotableBias = 0.01;
  const auto count = static_cast<uint64_t>(simulation.tally.cells[plan.unsettled_cell]);
  if (count == 0) return;
  simulation.details.facts["unsettled_paths"] = count;

  // Weighted paths come about as near to failure as the failed ones, which are the effective sample or more.
  SimulatedCurve& curve = simulation.curve;
  const double share = static_cast<double>(count) / static_cast<double>(simulation.paths());
  const double pf = curve.pf.back();
  const double bias =
      plan.weighted() && pf > 0 ? static_cast<double>(count) * square(curve.std_error.back()) / pf : share;
  if (bias <= kNotableBias * pf) return;

  simulation.details.facts["time_bias"] = bias;
  for (double& upper : curve.upper) upper = std::min(upper + bias, 1.0);
  simulation.details.warnings.push_back(fmt::format(
      "{} of {} paths could not be cleared between the finest checks, so pf may be too low by up to {:.2g}, "
      "which its upper bounds include; the margin changes too fast, only touches 0, or holds large terms "
      "that cancel",
      count, simulation.paths(), bias));
}

void describe_weights(Simulation& simulation) {
  const SimulatedCurve& curve = simulation.curve;
  Details& details = simulation.details;

  // (sum of weights)^2 / sum of squares, over the failed paths.
  const double pf = curve.pf.back();
  const auto paths = static_cast<double>(simulation.paths());
  const double effective = pf > 0 ? 1 / (square(curve.std_error.back() / pf) + 1 / paths) : 0;
  details.facts["effective_sample_size"] = effective;
  if (effective < std::max(100.0, 1e-4 * paths)) {
    details.warnings.push_back(
        fmt::format("the effective sample size is only {:.3g} of {} paths, so the estimate and its error "
                    "cannot be trusted; run more paths, or check with another method",
                    effective, with_commas(simulation.paths())));
  }

  const auto last_unresolved = std::find(curve.upper.rbegin(), curve.upper.rend(), kLeastResolved);
  if (last_unresolved == curve.upper.rend()) return;
  details.facts["unresolved_below"] = kLeastResolved;
  details.warnings.push_back(fmt::format(
      "up to time {:g}, pf is below {:g}, the least that weighted paths can resolve, and is given as 0",
      curve.time[static_cast<size_t>(curve.upper.rend() - last_unresolved) - 1], kLeastResolved));
}

}  // namespace

bool has_enough_effective_failures(double pf, double std_error) {
  return pf >= kLeastResolved && square(pf) >= kLeastEffectiveFailures * square(std_error);
}

Bounded start_within(const SimulatedCurve& curve) {
  return {curve.pf[0] == 0 ? 0 : kUndefined, 0, curve.upper[0]};
}

bool fit_tally_to(Simulation& simulation, const Plan& plan) {
  std::vector<__uint128_t>& cells = simulation.tally.cells;
  const size_t cells_of_start = 1 + (plan.weighted() ? kCellsPerTime : 0);
  if (simulation.paths_without_start == simulation.paths() && cells.size() + cells_of_start == plan.cells) {
    cells.insert(cells.begin(), 0);
    if (plan.weighted()) cells.insert(cells.begin() + plan.weight_cells, kCellsPerTime, 0);
  }
  return cells.size() == plan.cells;
}

SimulatedCurve make_curve(const Plan& plan, const Values& times, const Tally& tally) {
  SPALL_EXPECT(tally.cells.size() == plan.cells && times.size() == plan.points);
  SimulatedCurve curve;
  curve.time = times;
  if (plan.weighted()) {
    add_weighted_points(curve, plan, tally);
  } else {
    add_counted_points(curve, tally);
  }
  curve.beta = map_to_vector(curve.pf, reliability_index);
  return curve;
}

void summarise(Simulation& simulation, const CheckedJob& job, const Plan& plan) {
  // The curve, and what it is.
  const Tally& tally = simulation.tally;
  simulation.curve = make_curve(plan, job.grid().times(), tally);
  simulation.curve.kind = job.model->simulated_kind();
  simulation.curve.start =
      job.model->can_fail_at_start() ? sampled_start(simulation, plan) : Bounded{0, 0, 0};
  simulation.series = map_to_vector(
      plan.series, [&](const Plan::Series& series) { return make_series(plan, series, tally); });

  // What there is to say of it.
  simulation.details = {};
  if (simulation.paths() == 0) {
    simulation.details.warnings.push_back(
        message("no path was finished within `max_seconds`, as each life is long; allow more time"));
    return;
  }
  for (const Plan::Counter& counter : plan.counters) {
    const auto count = static_cast<uint64_t>(tally.cells[counter.cell]);
    if (count == 0) continue;
    simulation.details.facts[counter.name] = count;
    simulation.details.warnings.push_back(
        fmt::format("{} of {} paths {}", count, simulation.paths(), counter.warning));
  }
  if (plan.unsettled_cell != 0) allow_for_unsettled(simulation, plan);
  if (plan.weighted()) {
    describe_weights(simulation);
  } else {
    job.model->describe(simulation.curve.pf, simulation.details);
    simulation.samples = take_samples(simulation, job, plan);
  }
}

}  // namespace spall
