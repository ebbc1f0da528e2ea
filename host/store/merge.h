// Joins the shards of one job.
#pragma once

#include "host/store/result_file.h"

namespace spall {

/// Refuses different jobs and overlapping paths. Missing shards are named in a warning, and leave
/// a result that is not complete.
/// `read` gives each of the `count` shards once, so that only two are in memory at a time.
ResultFile merge_shards(size_t count, const std::function<NamedResults(size_t)>& read);

}  // namespace spall
