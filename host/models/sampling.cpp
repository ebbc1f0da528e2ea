#include "host/models/sampling.h"

#include "host/base/log.h"
#include "host/models/pilot/pilot.h"
#include "host/models/updating/tempering.h"

namespace spall {
namespace {

// Times are reckoned in plain paths, from rough ratios. Measuring them would make the choice, and with it the
// result, depend on the machine.

constexpr double kPilotLives = 4e4;
/// Of the host's work on each of those.
constexpr double kCostOfSteering = 2;
/// The relative variance of a weighted path is seldom far below this.
constexpr double kUsualRelativeVariance = 8;
/// What "auto" aims at when no target is given.
constexpr double kUsualTargetCov = 0.01;

/// Screening clears most plain lives at a glance, and hardly any weighted one.
double cost_of_weighted_path(const CheckedJob& job) { return job.plain_method == "screened" ? 40 : 3; }

double cost_of_weights(const CheckedJob& job, double relative_variance, double target_cov) {
  return cost_of_weighted_path(job) * relative_variance / square(target_cov);
}

struct SmallRun {
  double pf, relative_variance;
};

/// Some paths that no run has, on this thread.
SmallRun run_beside(const Plan& plan, uint64_t seed, double wanted_paths) {
  constexpr double kMostEvents = 4e6;
  constexpr double kLeastPaths = 64;
  const double paths =
      std::floor(std::max(std::min(wanted_paths, kMostEvents / plan.events_per_path), kLeastPaths));
  std::vector<uint64_t> cells(plan.cells);
  plan.launch(simd_targets().front().target,
              plan.batch(seed_beside(seed), 0, static_cast<uint64_t>(paths), cells.data()), nullptr);

  const std::vector<__uint128_t> wide(cells.begin(), cells.end());
  WeightSums sums;
  for (size_t slot = 0; slot <= plan.points; ++slot) sums.add(plan, wide, slot);
  return {sums.weights / paths,
          sums.weights > 0 ? paths * sums.squares / square(sums.weights) - 1 : kInfinity};
}

struct Tuned {
  Tuning tuning;
  double pf, relative_variance;  ///< at the horizon, as far as they are known
};

Tuned tuned_by(const Pilot& pilot) {
  const PilotStage& last = pilot.stages.at(0);
  // The run spends about half of its paths on other things than the horizon.
  return {pilot.tuning(), last.estimate ? last.estimate->pf : 0, 2 * last.relative_variance};
}

/// A model's own method stands unless it does badly in a trial, or finds far less than the pilot.
Tuned own_or_piloted(const Model& model, Tuning own, uint64_t seed) {
  constexpr double kTrialPaths = 4096;
  constexpr double kGoodRelativeVariance = 150;
  constexpr double kMostEventsToPilot = 2e4;
  const SmallRun trial = run_beside(model.weighted_plan(own), seed, kTrialPaths);
  const Plan scored = model.scored_plan();
  if (scored.events_per_path > kMostEventsToPilot) return {std::move(own), trial.pf, trial.relative_variance};

  const Tuned rough = tuned_by(run_pilot(scored, seed, PilotScope::horizon));
  own.estimates = rough.tuning.estimates;
  const bool falls_short =
      !own.estimates.empty() && trial.pf < rough.pf * std::exp(-3 * own.estimates[0].relative_error) / 2;
  const bool is_slower =
      trial.relative_variance > std::max(kGoodRelativeVariance, 2 * rough.relative_variance);
  if (falls_short || is_slower) return tuned_by(run_pilot(scored, seed, PilotScope::whole_curve));
  return {std::move(own), trial.pf, trial.relative_variance};
}

Tuned tune(const CheckedJob& job) {
  const Model& model = *job.model;
  if (std::optional<Tuning> own = model.own_tuning()) return own_or_piloted(model, std::move(*own), job.seed);
  Tuned tuned = tuned_by(run_pilot(model.scored_plan(), job.seed, PilotScope::whole_curve));
  tuned.tuning.peaks = model.unweighted_peaks(job.seed);
  return tuned;
}

Sampling choose_quickest(const CheckedJob& job, double target_cov) {
  const auto plain = [&](const std::string& why) {
    note("'{}' chose '{}': {}", kAutoMethod, job.plain_method, why);
    return Sampling{job.plain_method};
  };
  if (!offers_weights(*job.model)) return plain(fmt::format("'{}' does not apply", kWeightedMethod));

  // A few plain paths show a pf at which a pilot would take longer than the run.
  constexpr double kFailuresToTell = 16;
  const double break_even = kPilotLives * (kCostOfSteering + cost_of_weighted_path(job)) * square(target_cov);
  const SmallRun first =
      run_beside(job.model->plan(job.plain_method), job.seed, std::max(kFailuresToTell * break_even, 1e3));
  if (!weights_may_pay(job, first.relative_variance / square(target_cov), target_cov))
    return plain(fmt::format("pf is about {:.1g}, too high for weights to pay", first.pf));

  Tuned tuned = tune(job);
  const double pf = std::max(tuned.pf, first.pf);
  if ((1 - pf) / (pf * square(target_cov)) < cost_of_weights(job, tuned.relative_variance, target_cov))
    return plain(fmt::format("pf is about {:.1g}, and weights would gain too little", pf));
  note("'{}' chose '{}': {}", kAutoMethod, kWeightedMethod,
       pf > 0 ? fmt::format("pf is about {:.1g}", pf) : "no plain path of a trial failed");
  return {kWeightedMethod, std::move(tuned.tuning)};
}

/// Adds what the observations need, if the job has any.
Sampling given_observations(const CheckedJob& job, Sampling sampling) {
  if (job.observations.empty()) return sampling;
  const bool seeks = job.method == kAutoMethod || sampling.method == kWeightedMethod;
  if (!sampling.tuning) sampling.tuning.emplace();
  sampling.tuning->updating =
      tune_to_observations(job, seeks ? RareFailures::sought : RareFailures::where_cheap);
  return sampling;
}

}  // namespace

Plan Sampling::plan(const CheckedJob& job) const {
  const Model& model = *job.model;
  Plan prior = tuning && !tuning->density.parts.empty() ? model.weighted_plan(*tuning) : model.plan(method);
  if (!tuning || !tuning->updating) return prior;
  return beside_prior(model.observed_plan({job.grid(), job.observations, *tuning->updating}),
                      std::move(prior));
}

bool offers_weights(const Model& model) {
  const std::vector<Method> methods = model.simulation_methods();
  return std::any_of(methods.begin(), methods.end(), [](const Method& method) {
    return method.name == kWeightedMethod && method.obstacle.empty();
  });
}

bool weights_may_pay(const CheckedJob& job, double plain_paths, double target_cov) {
  const double pilot = kPilotLives * (kCostOfSteering + cost_of_weighted_path(job));
  return plain_paths > pilot + cost_of_weights(job, kUsualRelativeVariance, target_cov);
}

Sampling sampling_by(const CheckedJob& job, const std::string& method) {
  return given_observations(
      job, method == kWeightedMethod ? Sampling{method, tune(job).tuning} : Sampling{method});
}

Sampling choose_sampling(const CheckedJob& job, double target_cov) {
  if (job.method != kAutoMethod) return sampling_by(job, job.method);
  return given_observations(job, choose_quickest(job, target_cov > 0 ? target_cov : kUsualTargetCov));
}

}  // namespace spall
