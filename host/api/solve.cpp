#include <spall/run.h>

#include "host/api/job_state.h"
#include "host/api/request.h"
#include "host/api/results_state.h"
#include "host/base/log.h"
#include "host/study/solve_function.h"

namespace spall {

Results solve(const SolveRequest& request, const Monitor& monitor) {
  return as_call(monitor, request.threads, [&] {
    const SolveOptions options = checked_solver(request.method, request.solver);
    JobDraft draft(request.job, request.settings);
    draft.observe(request.observations, request.table);
    draft.set_sampling(std::nullopt, request.seed);
    const CheckedJob job(draft.document);

    if (!request.margin && !request.evaluations_file.empty())
      refuse("`evaluations_file` keeps the values of a function, and no `margin` is given");

    OutputGuard guard({draft.file, draft.observations_file, request.evaluations_file}, request.force);
    Destination destination(guard, request.output);
    Result result(job);
    result.keep(request.margin ? solve_function(job, request.margin, request.evaluations_file, options)
                               : solve_job(job, options));
    return destination.deliver({result});
  });
}

Results solve(const Job& job, const std::string& method) {
  Results results = solve(SolveRequest{.job = job, .method = method});
  for (const auto& warning : results.warnings()) log_warning(warning);
  return results;
}

}  // namespace spall
