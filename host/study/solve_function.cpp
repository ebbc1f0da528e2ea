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

Solution solve_at_times(const std::string& method, const RandomInputs& inputs, const Margin& margin,
                        const Values& times) {
  if (method == "fosm") return solve_fosm(inputs, margin, times, kRoughSlopeStep);
  Solution solution = solve_form(inputs, SparingSearch(inputs, margin, times), times, method == "sorm");
  solution.details.remarks.emplace_back(
      "To spare evaluations, other design points were sought only along the axes, and at a few times.");
  return solution;
}

Solution solve_point_in_time(const std::string& method, const CheckedJob& job, const Margin& margin) {
  const RandomInputs& inputs = job.model->inputs();
  Solution solution = solve_at_times(method, inputs, margin, job.grid().times());
  // Without time, the start asks for the same evaluations again, and gets them for nothing.
  const Solution start = solve_at_times(method, inputs, margin, {0});
  solution.start = std::isinf(start.error[0]) ? kUndefined : start.pf[0];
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
  Evaluations evaluations(function, job.model->inputs(), has_time, file);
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
