// The back ends side by side.
#pragma once

#include <spall/machine.h>

#include "host/engine/engine.h"

namespace spall {

/// Runs each model's example by each method on each back end, across the path index 2^32, and
/// compares the whole tally with the scalar one. With 0 `paths`, each gets what takes a moment.
std::vector<BackendCheck> compare_backends(uint64_t paths);

/// With 0 `paths`, each runs for `seconds`.
std::vector<BackendSpeed> time_backends(const CheckedJob& job, const std::vector<Hardware>& choices,
                                        uint64_t paths, double seconds);

}  // namespace spall
