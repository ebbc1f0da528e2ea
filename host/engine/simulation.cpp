#include "host/engine/simulation.h"

#include "host/base/text.h"
#include "host/engine/samples.h"
#include "host/numerics/special.h"

namespace spall {
namespace {

/// Undoes kernel::exact_term and `scale`.
double exact_sum(const Tally& tally, size_t first_cell, double scale) {
  double sum = 0;
  for (kernel::u32 i = 0; i < kernel::kExponentCells; ++i) {
    sum += std::ldexp(static_cast<double>(tally.cells[first_cell + i]),
                      static_cast<int>(i * kernel::kExponentsPerCell) - 150);
  }
  return sum / scale;
}

void add_counted_points(SimulatedCurve& curve, const Tally& tally) {
  const auto paths = static_cast<double>(tally.paths.size());
  uint64_t failures = 0;
  Interval interval{};
  for (size_t i = 0; i < curve.time.size(); ++i) {
    failures += static_cast<uint64_t>(tally.cells[i]);
    if (i == 0 || tally.cells[i] != 0)
      interval = binomial_interval(static_cast<double>(failures), paths, 0.05);
    const double pf = static_cast<double>(failures) / paths;
    curve.failures.push_back(failures);
    curve.pf.push_back(pf);
    curve.std_error.push_back(std::sqrt(pf * (1 - pf) / paths));
    curve.lower.push_back(interval.lower);
    curve.upper.push_back(interval.upper);
  }
}

void add_weighted_points(SimulatedCurve& curve, const Plan& plan, const Tally& tally) {
  const auto paths = static_cast<double>(tally.paths.size());
  double sum = 0;
  double squares = 0;
  for (size_t i = 0; i < curve.time.size(); ++i) {
    const size_t cell = plan.weight_cells + i * 2 * kernel::kExponentCells;
    sum += exact_sum(tally, cell, kernel::kWeightScale);
    squares += exact_sum(tally, cell + kernel::kExponentCells, square(kernel::kWeightScale));
    const double mean = sum / paths;
    const double error = std::sqrt(std::max(squares / paths - mean * mean, 0.0) / paths);
    curve.pf.push_back(std::min(mean, 1.0));
    curve.std_error.push_back(error);
    curve.lower.push_back(std::clamp(mean - kZ95 * error, 0.0, 1.0));
    curve.upper.push_back(std::min(mean + kZ95 * error, 1.0));
  }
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

/// (sum of weights)^2 / sum of squares, over the failed paths.
void describe_weights(Simulation& simulation) {
  const double pf = simulation.curve.pf.back();
  const auto paths = static_cast<double>(simulation.paths());
  const double effective = pf > 0 ? 1 / (square(simulation.curve.std_error.back() / pf) + 1 / paths) : 0;
  simulation.details.facts["effective_sample_size"] = effective;
  if (effective < std::max(100.0, 1e-4 * paths)) {
    simulation.details.warnings.push_back(
        fmt::format("the effective sample size is only {:.3g} of {} paths, so the estimate and its error "
                    "cannot be trusted; run more paths, or check with another method",
                    effective, with_commas(simulation.paths())));
  }
}

}  // namespace

SimulatedCurve make_curve(const Plan& plan, const Values& times, const Tally& tally) {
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
  const Tally& tally = simulation.tally;
  simulation.curve = make_curve(plan, job.grid().times(), tally);
  simulation.series = map_to_vector(
      plan.series, [&](const Plan::Series& series) { return make_series(plan, series, tally); });
  simulation.details = {};
  for (const Plan::Counter& counter : plan.counters) {
    const auto count = static_cast<uint64_t>(tally.cells[counter.cell]);
    if (count == 0) continue;
    simulation.details.facts[counter.name] = count;
    simulation.details.warnings.push_back(
        fmt::format("{} of {} paths {}", count, simulation.paths(), counter.warning));
  }
  if (plan.weighted()) {
    describe_weights(simulation);
  } else {
    job.model->describe(simulation.curve.pf, simulation.details);
    simulation.samples = take_samples(simulation, job, plan);
  }
}

}  // namespace spall
