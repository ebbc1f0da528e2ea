// Runs a batch on one CPU thread, for the target being compiled.
#pragma once

#include "kernels/cpu/pool.h"
#include "kernels/cpu/scored.h"
#include "kernels/random/stream.h"

namespace spall::kernel {
namespace SPALL_TARGET {

/// Takes new paths through `start` or `screen` until a vector of them goes on, and returns how many wait.
/// Only their indices are kept: starting the few again is cheaper than packing the states of all.
template <class Kernel>
SPALL_CALL u32 begin_paths(const Kernel& kernel, const Batch& batch, u32& begun, u32* waiting, u32 count) {
  Stream<Floats> stream{0U, batch.path_high, batch.key};
  Tally tally(batch, stream.path);
  for (; count < kLanes && begun < batch.count; begun += kLanes) {
    stream.path = count_from(batch.first + begun);
    const Masks live = goes_on(kernel, stream, first_lanes(batch.count - begun), tally);
    if (any(live)) count += pack(stream.path, live, waiting + count);
  }
  return count;
}

template <class Kernel>
void run_event_driven(const Kernel& kernel, const Batch& batch) {
  Stream<Floats> stream{0U, batch.path_high, batch.key};
  Tally tally(batch, stream.path);
  typename Kernel::template State<Floats> state;
  Pool<decltype(state)> pool;
  u32 waiting[2 * kLanes] = {};
  u32 begun = 0;
  u32 count = 0;
  while (!tally.abandoned()) {
    while (pool.size() < kLanes && (count = begin_paths(kernel, batch, begun, waiting, count)) > 0) {
      const u32 taken = count < kLanes ? count : kLanes;
      count -= taken;
      stream.path = load(waiting + count);
      MutedTally muted{batch.table};
      kernel.start(stream, first_lanes(taken), state, muted);
      pool.push(stream.path, state, first_lanes(taken));
    }
    if (pool.size() == 0) return;
    // Repacking costs about half an event, so it waits until an eighth of the lanes are idle.
    const u32 enough = begun < batch.count || count > 0 ? kLanes - kLanes / 8 : 1;
    Masks live = pool.pop(stream.path, state);
    do {
      live = kernel.advance(stream, live, state, tally);
    } while (count_lanes(live) >= enough && !tally.abandoned());
    pool.push(stream.path, state, live);
  }
}

template <class Kernel>
void run_screened(const Kernel& kernel, const Batch& batch) {
  Stream<Floats> stream{0U, batch.path_high, batch.key};
  Tally tally(batch, stream.path);
  u32 waiting[2 * kLanes] = {};
  u32 begun = 0;
  u32 count = 0;
  while (!tally.abandoned() && (count = begin_paths(kernel, batch, begun, waiting, count)) > 0) {
    const u32 taken = count < kLanes ? count : kLanes;
    count -= taken;
    stream.path = load(waiting + count);
    kernel.run(stream, first_lanes(taken), tally);
  }
}

template <class Kernel>
void run_in_step(const Kernel& kernel, const Batch& batch) {
  Stream<Floats> stream{0U, batch.path_high, batch.key};
  Tally tally(batch, stream.path);
  for (u32 begun = 0; begun < batch.count; begun += kLanes) {
    stream.path = count_from(batch.first + begun);
    kernel.run(stream, first_lanes(batch.count - begun), tally);
  }
}

}  // namespace SPALL_TARGET

template <Target target, class Kernel>
u32 launch(const Kernel& kernel, const Batch& batch, u32* /*queue*/) {
  if constexpr (EventDriven<Kernel>) {
    SPALL_TARGET::run_event_driven(kernel, batch);
  } else if (batch.scoring != nullptr) {
    SPALL_TARGET::run_scored(kernel, batch);
  } else if constexpr (Screening<Kernel>) {
    SPALL_TARGET::run_screened(kernel, batch);
  } else {
    SPALL_TARGET::run_in_step(kernel, batch);
  }
  return SPALL_TARGET::kLanes;
}

}  // namespace spall::kernel
