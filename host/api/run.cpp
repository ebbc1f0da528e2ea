#include <spall/run.h>

#include "host/api/job_state.h"
#include "host/api/request.h"
#include "host/api/undertaking.h"
#include "host/base/log.h"
#include "host/engine/samples.h"

namespace spall {
namespace {

/// What the request asks for beside its job.
Simulation new_simulation(const RunRequest& request) {
  Simulation simulation;
  simulation.target_cov = checked_number("target_cov", request.target_cov, Range::positive).value_or(0);
  // A trajectory has two values at the least.
  simulation.trajectory_samples =
      checked_count("trajectories", request.trajectories, 0, kMaxTrajectoryValues / 2);

  Shard& shard = simulation.shard;
  shard.index = checked_count("shard", request.shard.index, 0, kMaxPaths);
  shard.count = checked_count("shard", request.shard.count, 1, kMaxPaths);
  if (shard.index >= shard.count)
    refuse("`shard={}/{}`: shards are numbered from 0 to {}", shard.index, shard.count, shard.count - 1);
  return simulation;
}

void check_combination(const RunRequest& request, const CheckedJob& job, const Shard& shard) {
  if (shard.count > job.paths) refuse("`shard`: there are more shards than the {} paths", job.paths);
  if (shard.count > 1 && request.target_cov)
    refuse("`target_cov` needs the whole run, so it does not go with `shard`");
  if (!request.trajectories_csv.empty() && !job.observations.empty())
    refuse("`trajectories_csv`: the paths of a job with observations are weighted, and no fair sample");
  if (!request.trajectories_csv.empty() && job.method != job.plain_method)
    refuse("`trajectories_csv`: the paths of 'importance' are not a fair sample; use `method={}`",
           job.plain_method);
}

Results run_job(const RunRequest& request) {
  const Undertaking work(request.hardware, request.max_seconds, request.checkpoint);
  Simulation simulation = new_simulation(request);

  JobDraft draft(request.job, request.settings);
  draft.observe(request.observations, request.table);
  draft.set_sampling(request.paths, request.seed, request.method);
  if (request.target_cov) draft.lift_path_limit();
  const CheckedJob job(draft.document);
  if (!job.fallback.empty()) note("{}", job.fallback);
  check_combination(request, job, simulation.shard);

  OutputGuard guard({draft.file, draft.observations_file}, request.force);
  Destination destination(guard, request.output);
  const auto trajectories = guard.claim(request.trajectories_csv, trajectories_kind());
  return work.take_on(job, std::move(simulation), Result(job), destination, trajectories.get());
}

}  // namespace

Results run(const RunRequest& request, const Monitor& monitor) {
  return as_call(monitor, request.hardware.threads, [&] { return run_job(request); });
}

Results simulate(const Job& job, const SimulateOptions& options) {
  // Unlike `run`, it keeps to the job's paths under a target, and does not note the hardware.
  const Call call;
  Engine engine({options.backend, "auto", options.threads});
  Simulation simulation;
  simulation.target_cov = std::max(0.0, options.target_cov);
  const RunControl control{options.max_seconds > 0 ? options.max_seconds : kInfinity};
  const CheckedJob& checked = job.state().checked;
  if (const std::string fault = simulate(checked, engine, simulation, control); !fault.empty())
    throw SystemError(fault);
  for (const auto& warning : simulation.details.warnings) log_warning(warning);
  Result result(checked);
  result.keep(checked, simulation);
  return Destination().deliver({result});
}

}  // namespace spall
