// Runs a batch on one CPU thread, for the target being compiled.
#pragma once

#include "kernels/cpu/paths.h"
#include "kernels/cpu/pool.h"
#include "kernels/cpu/scored.h"
#include "kernels/random/stream.h"

namespace spall::kernel {
namespace SPALL_TARGET {

/// Takes new paths through `start` or `screen` until a vector of them goes on, and returns whether any wait.
/// Only their indices are kept: starting the few again is cheaper than packing the states of all.
template <class Kernel>
SPALL_CALL bool begin_paths(const Kernel& kernel, const Batch& batch, NewPaths& paths, Waiting& waiting) {
  Stream<Floats> stream{0U, batch.path_high, batch.key};
  Tally tally(batch, stream.path);
  while (!waiting.fills_a_vector() && paths.are_left()) {
    const Masks live = paths.take(stream.path);
    waiting.add(stream.path, goes_on(kernel, stream, live, tally));
  }
  return !waiting.is_empty();
}

template <class Kernel>
void run_event_driven(const Kernel& kernel, const Batch& batch) {
  Stream<Floats> stream{0U, batch.path_high, batch.key};
  Tally tally(batch, stream.path);
  typename Kernel::template State<Floats> state;
  Pool<decltype(state)> pool;
  NewPaths paths(batch);
  Waiting waiting;
  while (!tally.abandoned()) {
    while (pool.size() < kLanes && begin_paths(kernel, batch, paths, waiting)) {
      const Masks taken = waiting.take(stream.path);
      MutedTally muted{batch.table};
      kernel.start(stream, taken, state, muted);
      pool.push(stream.path, state, taken);
    }
    if (pool.size() == 0) return;
    // Repacking costs about half an event, so it waits until an eighth of the lanes are idle.
    const u32 enough = paths.are_left() || !waiting.is_empty() ? kLanes - kLanes / 8 : 1;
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
  NewPaths paths(batch);
  Waiting waiting;
  while (!tally.abandoned() && begin_paths(kernel, batch, paths, waiting)) {
    const Masks taken = waiting.take(stream.path);
    kernel.run(stream, taken, tally);
  }
}

template <class Kernel>
void run_in_step(const Kernel& kernel, const Batch& batch) {
  Stream<Floats> stream{0U, batch.path_high, batch.key};
  Tally tally(batch, stream.path);
  for (NewPaths paths(batch); paths.are_left();) {
    const Masks live = paths.take(stream.path);
    kernel.run(stream, live, tally);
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
