#include <spall/error.h>
#include <thrust/device_malloc_allocator.h>
#include <thrust/device_vector.h>

#include "kernels/cuda/device.h"

namespace spall::kernel {
namespace {

void check(cudaError_t status) {
  if (status != cudaSuccess) throw SystemError(cudaGetErrorString(status));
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
  } catch (const std::exception& error) {
    throw SystemError(std::string("cannot allocate device memory: ") + error.what());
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
  if (status == cudaErrorInsufficientDriver)
    return {{}, "there is no NVIDIA driver, or it is older than this build's CUDA runtime"};
  if (status != cudaSuccess && status != cudaErrorNoDevice) return {{}, cudaGetErrorString(status)};
  survey.problem = "the driver reports no device";
  for (int index = 0; index < count; ++index) {
    cudaDeviceProp properties{};
    if (cudaGetDeviceProperties(&properties, index) != cudaSuccess) continue;
    if (properties.major * 10 + properties.minor < 75) {
      survey.problem = std::string(properties.name) + " is older than compute capability 7.5";
      continue;
    }
    survey.devices.push_back({index, properties.name, properties.major, properties.minor,
                              properties.multiProcessorCount, properties.totalGlobalMem});
  }
  return survey;
}

CudaDevice::CudaDevice(int index) : index_(index), buffers_(std::make_unique<Buffers>()) {
  check(cudaSetDevice(index));
  check(cudaFree(nullptr));  // makes the context now, so that no run is timed with it
}

CudaDevice::~CudaDevice() { cudaSetDevice(index_); }

void CudaDevice::load_table(std::span<const float> table) {
  check(cudaSetDevice(index_));
  if (table.empty()) return;
  check(cudaMemcpy(room_for(buffers_->table, table.size()), table.data(), table.size_bytes(),
                   cudaMemcpyHostToDevice));
}

void CudaDevice::run(const std::function<void(Target, const Batch&, u32*)>& launch, const Batch& batch,
                     u32 cells) {
  check(cudaSetDevice(index_));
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
