// What this machine offers, and the user's choice among it.
#pragma once

#include "host/base/common.h"
#include "kernels/cuda/device.h"

namespace spall {

struct Hardware {
  std::string backend = "auto";   ///< auto, cpu or cuda
  std::string simd = "auto";      ///< auto, scalar, avx2, avx512 or neon
  int threads = 0;                ///< 0 for one on each core
  std::vector<int> devices = {};  ///< none for all
  /// Ranks on one machine share out its GPUs, and its cores unless the launcher has done so.
  int local_rank = 0, local_ranks = 1;
};

struct SimdTarget {
  std::string name;
  kernel::Target target;
};

/// Those that this build has and this processor runs, the widest first.
const std::vector<SimdTarget>& simd_targets();
SimdTarget choose_simd(const std::string& name);

int choose_threads(const Hardware& hardware);
std::string processor_name();

/// Empty, with the reason, in a build without CUDA.
kernel::CudaSurvey survey_gpus();
/// This rank's GPUs among those asked for.
kernel::CudaSurvey choose_gpus(const Hardware& hardware);

/// One choice for each SIMD target on one thread, for all threads, and for each GPU.
std::vector<Hardware> every_backend();

}  // namespace spall
