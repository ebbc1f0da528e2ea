// What this machine offers, and the user's choice among it.
#pragma once

#include "host/engine/sharing.h"
#include "host/models/cpu_targets.h"
#include "kernels/cuda/device.h"

namespace spall {

struct Hardware {
  std::string backend = "auto";   ///< auto, cpu or cuda
  std::string simd = "auto";      ///< auto, scalar, avx2, avx512 or neon
  int threads = 0;                ///< 0 for one on each core
  std::vector<int> devices = {};  ///< none for all
  Neighbours neighbours = {};
};

SimdTarget choose_simd(const std::string& name);

int choose_threads(const Hardware& hardware);
std::string processor_name();

/// Empty, with the reason, in a build without CUDA.
kernel::CudaSurvey survey_gpus();
std::string cannot_be_used(int gpu, const std::string& name, const std::string& cause);
/// This rank's GPUs among those asked for.
kernel::CudaSurvey choose_gpus(const Hardware& hardware);

/// One choice for each SIMD target on one thread, for all threads, and for each of the GPUs.
std::vector<Hardware> every_backend(const std::vector<kernel::CudaDeviceInfo>& gpus = survey_gpus().devices);

}  // namespace spall
