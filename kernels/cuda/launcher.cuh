// Runs a batch on the current CUDA device. The caller checks for errors and waits.
#pragma once

#include "kernels/cuda/tally.cuh"
#include "kernels/random/stream.h"

// It spares each thread a copy of the parameters, from compute capability 7.0 on.
#if defined(__CUDA_ARCH__) && __CUDA_ARCH__ < 700
#define SPALL_GRID_CONSTANT
#else
#define SPALL_GRID_CONSTANT __grid_constant__
#endif

namespace spall::kernel {
namespace cuda {

constexpr u32 kBlockThreads = 128;
extern __shared__ u32 shared_counts[];

/// Left to itself, ptxas spills some registers of the largest kernels, to fit more blocks. 0 leaves it so.
template <class Kernel>
constexpr int kLeastResidentBlocks = requires {
  Kernel::kIsLarge;
}
? 3 : 0;

/// Takes every path through `run`, or through `start` or `screen`, queueing those that go on. queue[0] counts
/// them.
template <class Kernel>
__global__ void __launch_bounds__(kBlockThreads, kLeastResidentBlocks<Kernel>)
    begin_paths(const SPALL_GRID_CONSTANT Kernel kernel, const SPALL_GRID_CONSTANT Batch batch, u32* queue) {
  Stream<float> stream{0, batch.path_high, batch.key};
  Tally tally(batch, stream.path, shared_counts);
  // Whole blocks go round together, as Tally::add needs.
  for (u32 base = blockIdx.x * blockDim.x; base < batch.count; base += gridDim.x * blockDim.x) {
    stream.path = batch.first + base + threadIdx.x;
    const bool live = base + threadIdx.x < batch.count;
    if constexpr (InTwoStages<Kernel>) {
      // A warp would wait for the start of any one suspect, so that is left to the next kernel.
      const bool is_queued = batch.runs_only_suspects()
                                 ? live && batch.suspicions.fall_on(stream, batch.table)
                                 : goes_on(kernel, stream, live, tally);
      if (is_queued) queue[1 + atomicAdd(queue, 1U)] = stream.path;
    } else {
      kernel.run(stream, live, tally);
    }
  }
  tally.flush();
}

/// Finishes the queued paths. A thread whose path ends takes the next at once, so a warp does not
/// wait for its longest life. Starting a path again is cheaper than storing its state.
/// Asking for only five resident blocks allows 96 registers; left to itself, ptxas spills to fit more.
/// A whole `run` needs more still.
template <class Kernel>
__global__ void __launch_bounds__(kBlockThreads, Screening<Kernel> ? 3 : 5)
    finish_paths(const SPALL_GRID_CONSTANT Kernel kernel, const SPALL_GRID_CONSTANT Batch batch,
                 const u32* queue) {
  Stream<float> stream{0, batch.path_high, batch.key};
  Tally tally(batch, stream.path, shared_counts);
  const u32 queued = queue[0];
  u32 next = blockIdx.x * blockDim.x + threadIdx.x;
  if constexpr (Screening<Kernel>) {
    for (; next < queued; next += gridDim.x * blockDim.x) {
      stream.path = queue[1 + next];
      kernel.run(stream, true, tally);
    }
  } else {
    typename Kernel::template State<float> state;
    for (bool live = false; live || next < queued;) {
      if (!live) {
        stream.path = queue[1 + next];
        next += gridDim.x * blockDim.x;
        MutedTally muted{batch.table};
        if (!kernel.start(stream, true, state, muted)) continue;
      }
      live = kernel.advance(stream, true, state, tally);
    }
  }
  tally.flush();
}

/// The blocks that the device holds at once.
template <class Function>
u32 resident_blocks(Function function, std::size_t shared_bytes) {
  int device = 0;
  int processors = 1;
  int resident = 1;
  cudaGetDevice(&device);
  cudaDeviceGetAttribute(&processors, cudaDevAttrMultiProcessorCount, device);
  cudaOccupancyMaxActiveBlocksPerMultiprocessor(&resident, function, kBlockThreads, shared_bytes);
  return static_cast<u32>(::max(1, processors * resident));
}

}  // namespace cuda

template <Target target, class Kernel>
u32 launch(const Kernel& kernel, const Batch& batch, u32* queue) {
  using namespace cuda;
  const std::size_t shared = shared_cells(batch) * sizeof(u32);
  const u32 wanted = (batch.count + kBlockThreads - 1) / kBlockThreads;
  const u32 beginning = resident_blocks(begin_paths<Kernel>, shared);
  u32 finishing = 0;
  if constexpr (InTwoStages<Kernel>) finishing = resident_blocks(finish_paths<Kernel>, shared);

  if (wanted > 0) {
    if constexpr (InTwoStages<Kernel>) cudaMemsetAsync(queue, 0, sizeof(u32));
    begin_paths<<<::min(wanted, beginning), kBlockThreads, shared>>>(kernel, batch, queue);
    if constexpr (InTwoStages<Kernel>)
      finish_paths<<<::min(wanted, finishing), kBlockThreads, shared>>>(kernel, batch, queue);
  }
  // A life is spent in the last kernel.
  return (finishing > 0 ? finishing : beginning) * kBlockThreads;
}

}  // namespace spall::kernel
