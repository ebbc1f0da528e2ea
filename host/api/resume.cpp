#include <spall/run.h>

#include "host/api/request.h"
#include "host/api/undertaking.h"
#include "host/base/log.h"
#include "host/base/text.h"

namespace spall {
namespace {

/// Raises the paths of a result's job, and reopens its simulation.
void extend(Result& result, uint64_t paths, const std::string& name) {
  Document job = Document::parse(result.job, name);
  job.set("simulation.paths", paths, message("`paths`"));
  result.job = job.to_toml();
  if (!result.simulation) return;

  Simulation& simulation = *result.simulation;
  if (simulation.shard.count > 1)
    refuse("{}: is a shard, whose paths depend on the total; merge the shards, then extend that", name);
  const uint64_t reached = simulation.paths() > 0 ? simulation.tally.paths.ranges().back().end : 0;
  if (paths < reached) {
    refuse("`paths={}`: {} already holds paths up to {}, and a run cannot shrink", paths, name,
           with_commas(reached));
  }
  simulation.target_cov = 0;
  simulation.stop = Stop::checkpoint;
}

/// All but the cases of a sweep.
void extend(NamedResults& stored, uint64_t paths) {
  ResultFile& file = stored.file;
  if (!file.simulates()) refuse("{}: holds an analytic solution, which has no paths", stored.name);
  extend(file.root, paths, stored.name);
  file.target_cov = 0;
}

Results resume_results(const ResumeRequest& request) {
  const Undertaking work(request.hardware, request.max_seconds, request.checkpoint);
  const uint64_t paths = checked_count("paths", request.paths, 1, kMaxPaths);

  // The lock comes before the reading, so that what is read cannot change meanwhile. Only a file that is no
  // result at all is read first, for the error that says so.
  const Path source = file_of(request.results);
  if (!source.empty() && !is_hdf5(source)) read_results(source);
  const bool in_place = request.output.empty();
  OutputGuard guard({}, request.force || in_place);
  Destination destination(guard, in_place ? source : request.output);
  NamedResults stored = load_results(request.results);
  ResultFile& file = stored.file;

  if (file.complete() && paths == 0) {
    note("{} is complete already; `paths` extends it", stored.name);
    return in_place ? Destination().deliver(std::move(file)) : destination.deliver(std::move(file));
  }

  // Finishing a file must not push out the last result that was whole.
  if (in_place && !file.complete()) destination.keep_no_previous();
  if (paths > 0) extend(stored, paths);
  if (file.is_sweep()) {
    const auto extend_case = [&](size_t /*index*/, Case& one) {
      if (paths > 0) extend(one.result, paths, stored.name);
    };
    return work.take_on(copy_sweep(std::move(file), destination.file(), extend_case), destination);
  }
  return work.take_on(CheckedJob::from_resolved(file.root.job, stored.name), file.root.simulation.value(),
                      file.root, destination);
}

}  // namespace

Results resume(const ResumeRequest& request, const Monitor& monitor) {
  return as_call(monitor, request.hardware.threads, [&] { return resume_results(request); });
}

}  // namespace spall
