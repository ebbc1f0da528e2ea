#include <spall/error.h>
#include <thrust/device_malloc_allocator.h>
#include <thrust/device_vector.h>

#include <array>

#include "kernels/cuda/device.h"
#include "kernels/random/philox.h"

namespace spall::kernel {
namespace {

std::string version_text(int version) {
  return std::to_string(version / 1000) + "." + std::to_string(version % 1000 / 10);
}

/// Of the current device, such as "86".
std::string architecture() {
  int device = 0;
  int major = 0;
  int minor = 0;
  cudaGetDevice(&device);
  cudaDeviceGetAttribute(&major, cudaDevAttrComputeCapabilityMajor, device);
  cudaDeviceGetAttribute(&minor, cudaDevAttrComputeCapabilityMinor, device);
  return std::to_string(major * 10 + minor);
}

/// What is wrong, and what to do.
std::string explain(cudaError_t status) {
  int driver = 0;
  cudaDriverGetVersion(&driver);
  const std::string toolkit = "CUDA " + version_text(CUDART_VERSION);
  const std::string error = cudaGetErrorString(status);
  switch (status) {
    case cudaErrorInsufficientDriver:
    case cudaErrorStubLibrary:
      if (driver == 0 || status == cudaErrorStubLibrary) return "there is no NVIDIA driver";
      return "the driver serves CUDA " + version_text(driver) + ", and this build needs " + toolkit +
             "; update the driver, or build spall with a toolkit that it serves";
    case cudaErrorUnsupportedPtxVersion:
    case cudaErrorJitCompilerNotFound:
    case cudaErrorJitCompilationDisabled:
      return "this build has no machine code for it, and the driver cannot compile the PTX of " + toolkit +
             " (" + error + "); update the driver, or rebuild spall with CUDAARCHS=" + architecture();
    case cudaErrorNoKernelImageForDevice:
    case cudaErrorInvalidDeviceFunction:
      return "this build has no code for it; rebuild spall with CUDAARCHS=" + architecture() +
             ", and with CUDA 12 if that is below 75";
    case cudaErrorLaunchTimeout:
      return "the watchdog of its display ended a launch that took too long; use a GPU without a display, or "
             "the CPU";
    case cudaErrorDevicesUnavailable:
      return "another process holds it in exclusive mode, or its use is prohibited; see nvidia-smi";
    case cudaErrorSystemDriverMismatch:
      return "the driver's library and its kernel module differ in version, as after an update; restart the "
             "machine";
    default: return error;
  }
}

void check(cudaError_t status) {
  if (status != cudaSuccess) throw SystemError(explain(status));
}

/// The thread's last error may be that of another device, and a launch would be blamed for it.
void turn_to(int index) {
  check(cudaSetDevice(index));
  cudaGetLastError();
}

__global__ void draw_first_block(u32* words) {
  const Block<u32> block = philox({words[0], words[1]}, words[0], words[1], words[2], words[3]);
  for (int i = 0; i < 4; ++i) words[i] = block.word[i];
}

/// A driver that gives none leaves the index to tell devices apart.
std::string uuid_of(const cudaDeviceProp& properties, int index) {
  const std::string bytes(properties.uuid.bytes, sizeof properties.uuid.bytes);
  return bytes.find_first_not_of('\0') == std::string::npos ? "index " + std::to_string(index) : bytes;
}

/// After a device fault cudaFree fails too, and Thrust's own allocator would throw from a destructor.
template <class T>
struct QuietAllocator : thrust::device_malloc_allocator<T> {
  template <class U>
  struct rebind {
    using other = QuietAllocator<U>;
  };
  void deallocate(thrust::device_ptr<T> pointer, std::size_t /*count*/) noexcept { cudaFree(pointer.get()); }
};

template <class T>
using Buffer = thrust::device_vector<T, QuietAllocator<T>>;

/// At least `count` elements, whose old contents may be lost.
template <class T>
T* room_for(Buffer<T>& buffer, std::size_t count) {
  try {
    if (buffer.capacity() < count) {
      Buffer<T>().swap(buffer);
      buffer.reserve(count);
    }
  } catch (const std::exception&) {
    check(cudaDeviceSynchronize());  // Thrust reports an earlier fault in the same way
    throw DeviceIsFull();
  }
  return thrust::raw_pointer_cast(buffer.data());
}

}  // namespace

struct CudaDevice::Buffers {
  Buffer<float> table, failure_steps;
  Buffer<u64> cells;
  Buffer<u32> queue;
};

CudaSurvey survey_cuda_devices() {
  CudaSurvey survey;
  int count = 0;
  const cudaError_t status = cudaGetDeviceCount(&count);
  if (status != cudaSuccess && status != cudaErrorNoDevice) return {{}, explain(status)};
  survey.problem = "the driver reports no device";
  for (int index = 0; index < count; ++index) {
    cudaDeviceProp properties{};
    if (const cudaError_t fault = cudaGetDeviceProperties(&properties, index); fault != cudaSuccess) {
      survey.problem = explain(fault);
      continue;
    }
    int has_watchdog = 0;
    cudaDeviceGetAttribute(&has_watchdog, cudaDevAttrKernelExecTimeout, index);
    survey.devices.push_back({index, properties.name, properties.major, properties.minor,
                              properties.multiProcessorCount, properties.totalGlobalMem,
                              uuid_of(properties, index), has_watchdog != 0});
  }
  return survey;
}

CudaDevice::CudaDevice(int index) : index_(index), buffers_(std::make_unique<Buffers>()) {
  turn_to(index);
  check(cudaFree(nullptr));  // makes the context now, so that no run is timed with it
  cudaFuncAttributes attributes{};
  check(cudaFuncGetAttributes(&attributes, draw_first_block));
}

CudaDevice::~CudaDevice() { cudaSetDevice(index_); }

void CudaDevice::try_kernel() {
  // For a key and a counter of zeros, among the known answers of Random123 (Salmon et al. 2011).
  constexpr std::array<u32, 4> kAnswer{0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8};
  turn_to(index_);
  std::array<u32, 4> words{};
  u32* const on_device = room_for(buffers_->queue, words.size());
  check(cudaMemset(on_device, 0, sizeof words));
  draw_first_block<<<1, 1>>>(on_device);
  check(cudaGetLastError());
  check(cudaMemcpy(words.data(), on_device, sizeof words, cudaMemcpyDeviceToHost));
  if (words != kAnswer)
    throw SystemError("its random numbers are not those of Philox; build spall with another CUDA toolkit");
}

u32 CudaDevice::paths_at_once(const Launcher& launch, const Batch& batch) {
  turn_to(index_);
  Batch none = batch;
  none.count = 0;
  const u32 paths = launch(Target::cuda, none, nullptr);
  check(cudaGetLastError());
  return paths;
}

void CudaDevice::load_table(std::span<const float> table) {
  turn_to(index_);
  if (table.empty()) return;
  check(cudaMemcpy(room_for(buffers_->table, table.size()), table.data(), table.size_bytes(),
                   cudaMemcpyHostToDevice));
}

void CudaDevice::run(const Launcher& launch, const Batch& batch, u32 cells) {
  turn_to(index_);
  Batch on_device = batch;
  on_device.table = thrust::raw_pointer_cast(buffers_->table.data());
  on_device.cells = room_for(buffers_->cells, cells);
  check(cudaMemset(on_device.cells, 0, cells * sizeof(u64)));
  const std::size_t step_bytes = batch.count * sizeof(float);
  if (batch.failure_steps != nullptr) {
    on_device.failure_steps = room_for(buffers_->failure_steps, batch.count);
    check(cudaMemcpy(on_device.failure_steps, batch.failure_steps, step_bytes, cudaMemcpyHostToDevice));
  }
  launch(Target::cuda, on_device, room_for(buffers_->queue, 1 + std::size_t{batch.count}));
  check(cudaGetLastError());
  check(cudaDeviceSynchronize());
  check(cudaMemcpy(batch.cells, on_device.cells, cells * sizeof(u64), cudaMemcpyDeviceToHost));
  if (batch.failure_steps != nullptr)
    check(cudaMemcpy(batch.failure_steps, on_device.failure_steps, step_bytes, cudaMemcpyDeviceToHost));
}

}  // namespace spall::kernel
