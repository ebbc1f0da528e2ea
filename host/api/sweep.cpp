#include "host/study/sweep.h"

#include <spall/study.h>

#include "host/api/job_state.h"
#include "host/api/request.h"
#include "host/api/undertaking.h"

namespace spall {

Results sweep(const SweepRequest& request, const Monitor& monitor) {
  return as_call(monitor, request.hardware.threads, [&] {
    const Undertaking work(request.hardware, request.max_seconds, request.checkpoint);
    const SolveOptions solving = checked_solver(request.method, request.solver);
    const std::optional<double> target_cov =
        checked_number("target_cov", request.target_cov, Range::positive);
    if (!has_cases(request.cases)) refuse("a sweep needs `vary=KEY=V1,V2,...` or `cases=FILE`");

    JobDraft draft(request.job, request.settings);
    draft.observe(request.observations, options_for_observations(request.cases));
    draft.set_sampling(request.paths, request.seed);
    if (target_cov) draft.lift_path_limit();
    const SweepPlan plan(draft.document, load_cases(request.cases, draft.document), solving,
                         target_cov.value_or(0));

    OutputGuard guard({draft.file, draft.observations_file, file_of(request.cases)}, request.force);
    Destination destination(guard, request.output);
    return work.take_on(plan.lay_out(destination.file()), destination);
  });
}

}  // namespace spall
