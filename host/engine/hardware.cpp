#include "host/engine/hardware.h"

#include <fstream>
#include <thread>

#include "host/base/parallel.h"
#include "host/base/text.h"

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

SimdTarget choose_simd(const std::string& name) {
  for (const SimdTarget& target : simd_targets()) {
    if (name == "auto" || name == target.name) return target;
  }
  refuse("`simd={}`: this processor does not offer it; choose from auto, {}", name,
         join(map_to_vector(simd_targets(), &SimdTarget::name)));
}

int choose_threads(const Hardware& hardware) {
  if (hardware.threads > 0) return hardware.threads;
  const bool unbound = available_threads() == static_cast<int>(std::thread::hardware_concurrency());
  return std::max(1, available_threads() / (unbound ? hardware.local_ranks : 1));
}

std::string processor_name() {
  std::ifstream file("/proc/cpuinfo");
  for (std::string line; std::getline(file, line);) {
    if (line.starts_with("model name")) return std::string(trim(line.substr(line.find(':') + 1)));
  }
  return "CPU";
}

kernel::CudaSurvey survey_gpus() {
#ifdef SPALL_HAS_CUDA
  return kernel::survey_cuda_devices();
#else
  return {{}, "this build of spall has no CUDA back end"};
#endif
}

kernel::CudaSurvey choose_gpus(const Hardware& hardware) {
  kernel::CudaSurvey survey = survey_gpus();
  const auto present = map_to_vector(survey.devices, &kernel::CudaDeviceInfo::index);
  for (const int index : hardware.devices) {
    if (contains(present, index)) continue;
    throw SystemError(message(
        "`devices`: there is no usable GPU {}: {}", index,
        present.empty() ? survey.problem : fmt::format("this machine has {}", fmt::join(present, ", "))));
  }
  std::erase_if(survey.devices, [&](const auto& device) {
    return !hardware.devices.empty() && !contains(hardware.devices, device.index);
  });
  const int turns = std::min(hardware.local_ranks, static_cast<int>(survey.devices.size()));
  std::vector<kernel::CudaDeviceInfo> own;
  for (size_t i = 0; i < survey.devices.size(); ++i) {
    if (static_cast<int>(i) % turns == hardware.local_rank % turns) own.push_back(survey.devices[i]);
  }
  return {own, survey.problem};
}

std::vector<Hardware> every_backend() {
  std::vector<Hardware> choices;
  for (auto target = simd_targets().rbegin(); target != simd_targets().rend(); ++target)
    choices.push_back({"cpu", target->name, 1});
  choices.push_back({"cpu", "auto", std::max(2, available_threads())});
  const auto gpus = survey_gpus().devices;
  for (const auto& gpu : gpus) choices.push_back({"cuda", "auto", 0, {gpu.index}});
  if (gpus.size() > 1) choices.push_back({"cuda"});
  return choices;
}

}  // namespace spall
