// A CUDA device, as plain C++ sees it. Every failure is a SystemError.
#pragma once

#include <spall/error.h>

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "kernels/batch.h"

namespace spall::kernel {

/// The device is still sound, and a smaller batch may fit.
class DeviceIsFull : public SystemError {
 public:
  DeviceIsFull() : SystemError("its memory is full; nvidia-smi shows what else is using it") {}
};

struct CudaDeviceInfo {
  int index;
  std::string name;
  int major, minor, processors;
  std::size_t memory_bytes;
  std::string uuid;   ///< the same in every process, whichever devices it sees
  bool has_watchdog;  ///< the system ends a launch that takes seconds, as it does where there is a display
};

struct CudaSurvey {
  std::vector<CudaDeviceInfo> devices;
  std::string problem;  ///< why there are none
};

/// It opens no device, and so cannot tell whether the build has code for one.
CudaSurvey survey_cuda_devices();

class CudaDevice {
 public:
  using Launcher = std::function<u32(Target, const Batch&, u32*)>;

  /// Loads a kernel, to see that it can.
  explicit CudaDevice(int index);
  ~CudaDevice();
  CudaDevice(const CudaDevice&) = delete;
  CudaDevice& operator=(const CudaDevice&) = delete;

  /// Launches a kernel, and checks its random numbers against a published answer.
  void try_kernel();

  /// The paths that it runs at once, with the points of this batch.
  u32 paths_at_once(const Launcher& launch, const Batch& batch);

  /// Copies the table that later batches read.
  void load_table(std::span<const float> table);

  /// Runs a batch whose pointers are the host's, and overwrites its `cells` cells.
  void run(const Launcher& launch, const Batch& batch, u32 cells);

 private:
  struct Buffers;
  int index_;
  std::unique_ptr<Buffers> buffers_;
};

}  // namespace spall::kernel
