// A CUDA device, as plain C++ sees it. Every failure is a SystemError.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "kernels/batch.h"

namespace spall::kernel {

struct CudaDeviceInfo {
  int index;
  std::string name;
  int major, minor, processors;
  std::size_t memory_bytes;
};

struct CudaSurvey {
  std::vector<CudaDeviceInfo> devices;
  std::string problem;  ///< why there are none
};

CudaSurvey survey_cuda_devices();

class CudaDevice {
 public:
  explicit CudaDevice(int index);
  ~CudaDevice();
  CudaDevice(const CudaDevice&) = delete;
  CudaDevice& operator=(const CudaDevice&) = delete;

  /// Copies the table that later batches read.
  void load_table(std::span<const float> table);

  /// Runs a batch whose pointers are the host's, and overwrites its `cells` cells.
  void run(const std::function<void(Target, const Batch&, u32*)>& launch, const Batch& batch, u32 cells);

 private:
  struct Buffers;
  int index_;
  std::unique_ptr<Buffers> buffers_;
};

}  // namespace spall::kernel
