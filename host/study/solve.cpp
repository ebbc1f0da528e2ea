#include "host/study/solve.h"

#include "host/base/text.h"
#include "host/engine/samples.h"
#include "host/fit/distribution/phase_type.h"
#include "host/kriging/kriging.h"
#include "host/models/updating/account.h"
#include "host/models/updating/tempering.h"

namespace spall {
namespace {

Solution solve_phase_type(const CheckedJob& job, const SolveOptions& options) {
  const std::optional<Plan> longer = job.model->longer_plan();
  const Values lives =
      failure_times(longer ? *longer : job.model->plan("direct"), job.grid(), job.seed, {0, options.samples});
  const LifeLaw law = fit_lives_closely(spread_over_steps(lives, *job.model), options.phase_type);
  Solution solution(job.grid().times(),
                    map_to_vector(job.grid().times(), [&](double time) { return law.cdf(time); }));
  solution.fitted_samples = options.samples;
  solution.details = law.details();
  solution.details.facts["model_evaluations"] = options.samples;
  solution.start = law.at_zero;
  solution.mark_approximate(
      "A law that is fitted to a sample is an approximation, and says nothing of small probabilities.");
  return solution;
}

Solution solve_updated(const CheckedJob& job, const SolveOptions& options) {
  // Only the check of the observations, and the bands of the readings, come from sampled lives.
  const Updating pilot = tune_to_observations(job, RareFailures::left);
  Solution solution = job.model->solve_updated(job.observations);
  solution.method = "exact";
  if (options.with_prior) solution.prior = job.model->solve(solution.method).pf;
  describe_readings(job.observations, pilot, solution.details);
  job.model->describe_job(solution.details);
  return solution;
}

/// With its pf at time 0.
Solution solve_by(const std::string& method, const CheckedJob& job, const SolveOptions& options) {
  if (method == "phase-type") return solve_phase_type(job, options);
  if (method == kKrigingMethod)
    return solve_kriging(job, job.model->margin_in_time(), options.max_evaluations);
  Solution solution = job.model->solve(method);
  if (job.model->can_fail_at_start())
    solution.start = options.with_start ? job.model->solve_start(method) : kUndefined;
  return solution;
}

}  // namespace

std::vector<Method> analytic_methods(const CheckedJob& job) {
  std::vector<Method> methods = job.model->analytic_methods();
  methods.push_back(
      {"phase-type", job.model->has_whole_lives()
                         ? ""
                         : "it needs failure times past the horizon, which this model does not give"});
  if (!contains(map_to_vector(methods, &Method::name), kKrigingMethod))
    methods.push_back({kKrigingMethod, job.model->obstacle_to_margin()});
  for (Method& method : methods) {
    if (job.observations.empty() || !method.obstacle.empty()) continue;
    method.obstacle = method.name == "exact" ? job.model->obstacle_to_updating(job.observations)
                                             : "it takes no observations";
    if (!method.obstacle.empty()) method.obstacle += message(", so use `run()`");
  }
  return methods;
}

std::string choose_analytic_method(const CheckedJob& job, const std::string& name) {
  return choose_method(
      analytic_methods(job), name,
      name.empty() ? job.resolved.name() + ": no analytic method applies" : message("`method`"));
}

Solution solve_job(const CheckedJob& job, const SolveOptions& options) {
  const std::string method = choose_analytic_method(job, options.method);
  if (!job.observations.empty()) return solve_updated(job, options);
  Solution solution = solve_by(method, job, options);
  solution.method = method;
  job.model->describe_job(solution.details);
  // The two are found apart, each with its own error.
  if (solution.kind == CurveKind::first_passage && solution.start > solution.pf[0])
    solution.start = solution.pf[0];
  return solution;
}

}  // namespace spall
