// The instruction sets that kernels can run with on this processor.
#pragma once

#include "host/base/common.h"
#include "kernels/batch.h"

namespace spall {

struct SimdTarget {
  std::string name;
  kernel::Target target;
};

/// Those that this build has and this processor runs, the widest first.
const std::vector<SimdTarget>& simd_targets();

}  // namespace spall
