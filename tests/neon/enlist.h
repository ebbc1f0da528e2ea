// Makes the last line of each kernel's header enter that kernel in `enlisted_kernels`.
#pragma once

#include <cstring>
#include <typeinfo>

#include "kernels/cpu/launcher.h"
#include "tests/neon/exchange.h"

namespace spall::kernel {

template <class Kernel>
void launch_from_bytes(const std::string& parameters, const Batch& batch) {
  Kernel kernel{};
  if (parameters.size() != sizeof kernel) throw std::length_error("the kernel has another layout here");
  std::memcpy(&kernel, parameters.data(), sizeof kernel);
  launch<Target::SPALL_TARGET>(kernel, batch, nullptr);
}

template <class Kernel>
const bool kIsEnlisted = enlisted_kernels().emplace(typeid(Kernel).name(), launch_from_bytes<Kernel>).second;

}  // namespace spall::kernel

#undef SPALL_KERNEL
#define SPALL_KERNEL(Kernel) template const bool kIsEnlisted<Kernel>
