// How much of pf may lie in peaks of the Gaussian processes that come within a life. Weights favour only a
// process's first draws, so a run sees such a peak no more often than plain paths do.
#pragma once

#include "host/models/limit_state/problem.h"

namespace spall {

/// `keys` are the job's own, as it was read. None if the job has no such process.
std::optional<UnweightedPeaks> find_unweighted_peaks(const LimitStateProblem& problem, Json keys,
                                                     const TimeGrid& grid, uint64_t seed);

}  // namespace spall
