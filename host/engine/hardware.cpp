#include "host/engine/hardware.h"

#include <fstream>

#include "host/base/text.h"

namespace spall {

SimdTarget choose_simd(const std::string& name) {
  for (const SimdTarget& target : simd_targets()) {
    if (name == "auto" || name == target.name) return target;
  }
  refuse("`simd={}`: this processor does not offer it; choose from auto, {}", name,
         join(map_to_vector(simd_targets(), &SimdTarget::name)));
}

int choose_threads(const Hardware& hardware) {
  if (hardware.threads > 0) return hardware.threads;
  return hardware.neighbours.ranks.empty() ? available_threads() : hardware.neighbours.own_threads();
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
  return {{}, "this build of spall has no CUDA back end, which takes nvcc 12 or later to build"};
#endif
}

std::string cannot_be_used(int gpu, const std::string& name, const std::string& cause) {
  return fmt::format("GPU {} ({}) cannot be used: {}", gpu, name, cause);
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
  std::vector<int> own = hardware.devices.empty() ? present : hardware.devices;
  if (!hardware.neighbours.ranks.empty()) own = hardware.neighbours.own_gpus(hardware.devices);
  std::erase_if(survey.devices, [&](const auto& device) { return !contains(own, device.index); });
  return survey;
}

std::vector<Hardware> every_backend(const std::vector<kernel::CudaDeviceInfo>& gpus) {
  std::vector<Hardware> choices;
  for (auto target = simd_targets().rbegin(); target != simd_targets().rend(); ++target)
    choices.push_back({"cpu", target->name, 1});
  choices.push_back({"cpu", "auto", std::max(2, available_threads())});
  for (const auto& gpu : gpus) choices.push_back({"cuda", "auto", 0, {gpu.index}});
  if (gpus.size() > 1)
    choices.push_back({"cuda", "auto", 0, map_to_vector(gpus, &kernel::CudaDeviceInfo::index)});
  return choices;
}

}  // namespace spall
