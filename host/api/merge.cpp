#include "host/store/merge.h"

#include <spall/run.h>

#include "host/api/request.h"
#include "host/api/results_state.h"

namespace spall {

Results merge(const MergeRequest& request, const Monitor& monitor) {
  return as_call(monitor, std::nullopt, [&] {
    const size_t count = request.shards.size();
    if (count == 0) refuse("merge needs at least one shard");
    OutputGuard guard({}, request.force);  // the whole may take the place of a shard
    Destination destination(guard, request.output);
    return destination.deliver(merge_shards(count, [&](size_t i) {
      report_progress(static_cast<double>(i) / static_cast<double>(count));
      throw_if_stopped();
      return load_results(request.shards[i], i + 1);
    }));
  });
}

}  // namespace spall
