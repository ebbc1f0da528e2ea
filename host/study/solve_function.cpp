#include "host/study/solve_function.h"

#include "host/base/text.h"
#include "host/kriging/kriging.h"
#include "host/models/form.h"
#include "host/models/function/evaluations.h"
#include "host/models/function/model.h"
#include "host/models/function/sparing_search.h"
#include "host/models/margin_analysis.h"

namespace spall {
namespace {

/// Whether noise or rounding decides the slopes of FOSM, which has made all these evaluations already.
bool is_too_rough(const RandomInputs& inputs, const Margin& margin, double time) {
  const Values means = input_means(inputs);
  double rises = 0;
  double bends = 0;
  for (const Input input : inputs.random()) {
    const auto moved_by = [&](double step) {
      Values moved = means;
      moved[input.index] += step * inputs[input].sd();
      return margin(moved, time) - margin(means, time);
    };
    rises += square(moved_by(kRoughSlopeStep) - moved_by(-kRoughSlopeStep));
    bends += square(moved_by(kRoughSlopeStep) + moved_by(-kRoughSlopeStep));
  }
  constexpr double kNotableBend = 0.07;
  return rises == 0 ? time > 0 : bends > square(kNotableBend) * rises;
}

Solution solve_rough_fosm(const RandomInputs& inputs, const Margin& margin, const Values& times) {
  Solution solution = solve_fosm(inputs, margin, times, kRoughSlopeStep);
  Names doubtful;
  for (size_t i = 0; i < times.size(); ++i) {
    if (!is_too_rough(inputs, margin, times[i])) continue;
    solution.error[i] = kInfinity;
    doubtful.push_back(fmt::format("{}", times[i]));
  }
  if (!doubtful.empty()) {
    solution.details.warnings.push_back(message(
        "the margin is flat, bent or noisy at the means, so its slopes there tell little, at time {}; use "
        "`method=kriging`",
        first_few(doubtful)));
  }
  return solution;
}

Solution solve_at_times(const std::string& method, const RandomInputs& inputs, const Margin& margin,
                        const Values& times) {
  if (method == "fosm") return solve_rough_fosm(inputs, margin, times);
  Solution solution = solve_form(inputs, SparingSearch(inputs, margin, times), times, method == "sorm");
  solution.details.remarks.emplace_back(
      "To spare evaluations, other design points were sought only along the axes, and at a few times. One "
      "can be missed, which makes pf too low.");
  return solution;
}

Solution solve_point_in_time(const std::string& method, const CheckedJob& job, const Margin& margin) {
  const RandomInputs& inputs = job.model->inputs();
  Solution solution = solve_at_times(method, inputs, margin, job.grid().times());
  // Without time, the start asks for the same evaluations again, and gets them for nothing.
  const Solution start = solve_at_times(method, inputs, margin, {0});
  const bool is_noisy = method == "fosm" && !solution.details.warnings.empty();
  solution.start = std::isinf(start.error[0]) || is_noisy ? kUndefined : start.pf[0];
  if (job.grid().is_static) solution.kind = CurveKind::first_passage;
  return solution;
}

}  // namespace

Solution solve_function(const CheckedJob& job, const MarginFunction& function, const Path& file,
                        const SolveOptions& options) {
  if (job.model_name != kFunctionModel) {
    refuse(
        "`margin` is for a job with model = \"function\" and [variables]; the model '{}' has a margin of its "
        "own",
        job.model_name);
  }
  const std::string method = choose_analytic_method(job, options.method);
  const bool has_time = !job.grid().is_static;
  Evaluations evaluations(function, job.model->inputs(), has_time ? job.grid().horizon : 0, file);
  const Margin margin = std::ref(evaluations);

  Solution solution;
  if (method == kKrigingMethod) {
    using enum MarginInTime::Checks;
    solution = solve_kriging(job, {margin, has_time ? always : once}, options.max_evaluations);
  } else {
    if (options.max_evaluations) evaluations.limit_to(*options.max_evaluations);
    solution = solve_point_in_time(method, job, margin);
  }
  solution.method = method;
  solution.details.facts[kEvaluationsFact] = evaluations.used();
  solution.details.facts["evaluations_reused"] = evaluations.reused();
  if (evaluations.reused() > 0) {
    solution.details.remarks.push_back(
        fmt::format("It took {} from {}. If the function has changed since, name another file.",
                    counted(evaluations.reused(), "evaluation"), file.string()));
  }
  return solution;
}

}  // namespace spall
