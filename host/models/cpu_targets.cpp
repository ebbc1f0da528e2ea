#include "host/models/cpu_targets.h"

namespace spall {

const std::vector<SimdTarget>& simd_targets() {
  static const std::vector<SimdTarget> targets = [] {
    std::vector<SimdTarget> found;
#ifdef SPALL_HAS_X86
    const bool avx2 =
        __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi2");
    if (avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw")) {
      found.push_back({"avx512", kernel::Target::avx512});
    }
    if (avx2) found.push_back({"avx2", kernel::Target::avx2});
#endif
#ifdef SPALL_HAS_NEON
    found.push_back({"neon", kernel::Target::neon});
#endif
    found.push_back({"scalar", kernel::Target::scalar});
    return found;
  }();
  return targets;
}

}  // namespace spall
