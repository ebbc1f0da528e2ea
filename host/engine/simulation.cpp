#include "host/engine/simulation.h"

#include "host/base/log.h"
#include "host/base/text.h"
#include "host/engine/samples.h"
#include "host/engine/updated_curve.h"
#include "host/engine/weight_checks.h"
#include "host/numerics/special.h"

namespace spall {
namespace {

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

SampledPoint weighted_point(const WeightSums& sums, double paths) {
  if (paths == 0) return kNoEvidence;
  const double mean = sums.weights / paths;
  if (mean > 0 && mean < kLeastResolved) return {{0, 0, kLeastResolved}, kLeastResolved};
  const double error = std::sqrt(std::max(sums.squares / paths - mean * mean, 0.0) / paths);
  return {
      {std::min(mean, 1.0), std::clamp(mean - kZ95 * error, 0.0, 1.0), std::min(mean + kZ95 * error, 1.0)},
      error};
}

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
  sums.add(plan, tally.cells, 0);
  for (size_t step = 1; step <= curve.time.size(); ++step) {
    sums.add(plan, tally.cells, step);
    add_point(curve, weighted_point(sums, static_cast<double>(tally.paths.size())));
  }
}

/// From the paths that kept time 0 apart from the first step. They speak for the run only if they are most of
/// it.
Bounded sampled_start(const Simulation& simulation, const Plan& plan) {
  const SimulatedCurve& curve = simulation.curve;
  const auto paths = static_cast<double>(simulation.paths() - simulation.paths_without_start);
  if (paths == 0 || paths < static_cast<double>(simulation.paths_without_start)) return start_within(curve);
  WeightSums sums;
  if (plan.weighted()) sums.add(plan, simulation.tally.cells, 0);
  const Bounded start = plan.weighted()
                            ? weighted_point(sums, paths).pf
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

/// The curve of the milestone, and its standard error.
std::vector<Series> milestone_series(const Plan& plan, const Plan::Milestone& milestone, const Tally& tally) {
  Series curve{milestone.channel, {}};
  Series error{{milestone.error_name, "1", "its standard error"}, {}};
  const auto paths = static_cast<double>(tally.paths.size());
  const WeightSums all = plan.observed ? all_weights(plan, tally) : WeightSums{paths, 0};
  WeightSums sums;
  sums.add(plan, tally.cells, milestone.first);
  for (size_t step = 1; step <= plan.points; ++step) {
    sums.add(plan, tally.cells, milestone.first + step);
    const double share = std::min(sums.weights / all.weights, 1.0);
    // Given observations it is a ratio of two sums.
    const double scatter = plan.observed ? sums.squares * (1 - 2 * share) + all.squares * square(share)
                                         : sums.squares - square(sums.weights) / paths;
    curve.values.push_back(share);
    error.values.push_back(std::sqrt(std::max(scatter, 0.0)) / all.weights);
  }
  return {curve, error};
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

/// From the paths of a run with observations, as they went without them.
void add_prior(Simulation& simulation, const CheckedJob& job, const Plan::Observed& observed) {
  Simulation prior;
  prior.tuning = simulation.tuning;
  prior.tally = {simulation.tally.paths,
                 {simulation.tally.cells.begin() + observed.prior_cells, simulation.tally.cells.end()}};
  prior.failure_time_samples = prior.trajectory_samples = 0;
  summarise(prior, job, *observed.prior);
  simulation.series.push_back(
      {{kPriorSeries, "1", "probability of failure before the observations"}, prior.curve.pf});
  simulation.series.push_back({{kPriorErrorSeries, "1", "its standard error"}, prior.curve.std_error});
  for (const std::string& warning : prior.details.warnings)
    simulation.details.warnings.push_back("before the observations, " + warning);
}

}  // namespace

bool has_enough_effective_failures(double pf, double std_error) {
  return pf >= kLeastResolved && square(pf) >= kLeastEffectiveFailures * square(std_error);
}

Bounded start_within(const SimulatedCurve& curve) {
  return {curve.pf[0] == 0 ? 0 : kUndefined, 0, curve.upper[0]};
}

Sampling stored_sampling(const Simulation& simulation, const CheckedJob& job) {
  if (simulation.method != kWeightedMethod || simulation.tuning)
    return {simulation.method, simulation.tuning};
  std::optional<Tuning> tuning = job.model->unstored_tuning();
  if (!tuning) {
    refuse(
        "{}: does not hold the density that its paths were drawn from, so no others can join them; run the "
        "job afresh",
        job.resolved.name());
  }
  return {simulation.method, std::move(tuning)};
}

void check_sampling_scheme(const Simulation& stored, const Plan& plan, const std::string& name) {
  if (stored.sampling_scheme < 1 || stored.sampling_scheme > plan.sampling_scheme) {
    refuse("{} follows sampling scheme {}, which this spall does not know; use the release that wrote it",
           name, stored.sampling_scheme);
  }
  if (stored.sampling_scheme == plan.sampling_scheme) return;
  note(
      "{} follows sampling scheme {}, and this spall draws by scheme {}. Its paths are as valid, and are "
      "kept; any "
      "further ones have indices of their own, but the counts are not those of a fresh run",
      name, stored.sampling_scheme, plan.sampling_scheme);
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
  if (plan.observed) return make_updated_curve(plan, times, tally);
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
  if (!job.model->can_fail_at_start()) {
    simulation.curve.start = {0, 0, 0};
  } else if (!plan.observed) {
    simulation.curve.start = sampled_start(simulation, plan);
  }
  simulation.series = plan.milestone ? milestone_series(plan, *plan.milestone, tally) : std::vector<Series>();
  for (const Plan::Series& series : plan.series)
    simulation.series.push_back(make_series(plan, series, tally));

  // What there is to say of it.
  simulation.details = {};
  if (simulation.paths() == 0) {
    simulation.details.warnings.push_back(
        message("no path was finished within `max_seconds`, as each life is long; allow more time"));
    return;
  }
  job.model->describe_job(simulation.details);
  for (const Plan::Counter& counter : plan.counters) {
    const auto count = static_cast<uint64_t>(tally.cells[counter.cell]);
    if (count == 0) continue;
    simulation.details.facts[counter.name] = count;
    simulation.details.warnings.push_back(
        fmt::format("{} of {} paths {}", count, simulation.paths(), counter.warning));
  }
  if (plan.unsettled_cell != 0) allow_for_unsettled(simulation, plan);
  if (plan.observed) {
    describe_updated(simulation, job, plan);
    add_prior(simulation, job, *plan.observed);
  } else if (plan.weighted()) {
    check_weights(simulation, plan);
  } else {
    job.model->describe(simulation.curve.pf, simulation.details);
    simulation.samples = take_samples(simulation, job, plan);
  }
}

}  // namespace spall
