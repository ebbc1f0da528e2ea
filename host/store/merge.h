// Joins the shards of one job.
#pragma once

#include "host/store/result.h"

namespace spall {

/// Refuses different jobs and overlapping paths. Missing shards are named in a warning, and leave
/// a result that is not complete.
ResultFile merge_shards(const std::vector<Path>& paths);

}  // namespace spall
