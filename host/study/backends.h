// The back ends side by side.
#pragma once

#include <spall/machine.h>

#include "host/engine/engine.h"

namespace spall {

/// Without the GPUs on which a kernel fails. Each of those gets a warning, which is added to `faults`.
std::vector<Hardware> working_backends(Names& faults);

/// A comparison of fewer would hardly test what follows a failure.
constexpr double kFailuresToCompare = 200;

/// For weighted paths, the effective number, which is less.
double failures_in(const CheckedJob& job, const Plan& plan, const Tally& tally);

struct BackendComparison {
  std::vector<BackendCheck> checks;
  Names untested;              ///< why a GPU dropped out
  bool device_failed = false;  ///< after it had begun
};

/// Runs each model's example by each method on each back end, across the path index 2^32, and
/// compares the whole tally with the scalar one. With 0 `paths`, each gets what takes a moment.
BackendComparison compare_backends(uint64_t paths);

/// With 0 `paths`, each runs for `seconds`. Among several, one that fails is left out with a warning.
std::vector<BackendSpeed> time_backends(const CheckedJob& job, const Plan& plan,
                                        const std::vector<Hardware>& choices, uint64_t paths, double seconds);

}  // namespace spall
