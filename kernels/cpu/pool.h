// Unfinished paths, packed side by side so that vectors stay full.
#pragma once

#include "kernels/cpu/lanes.h"

namespace spall::kernel::SPALL_TARGET {

/// `State` is a struct of lane values and nothing else. Holds fewer than 2 kLanes paths.
template <class State>
class Pool {
 public:
  SPALL_INLINE u32 size() const { return size_; }

  SPALL_CALL void push(const Words& path, const State& state, const Masks& chosen) {
    const Masks mask = chosen;
    const u32 size = size_;
    const auto* words = reinterpret_cast<const u32*>(&state);
    for (u32 field = 0; field < kFields; ++field, words += kLanes)
      pack(load(words), mask, &fields_[field][size]);
    size_ += pack(path, mask, &paths_[size]);
  }

  /// Returns the lanes filled. The others get stale but valid states.
  SPALL_CALL Masks pop(Words& path, State& state) {
    const u32 taken = size_ < kLanes ? size_ : kLanes;
    size_ -= taken;
    auto* words = reinterpret_cast<u32*>(&state);
    for (u32 field = 0, size = size_; field < kFields; ++field, words += kLanes)
      store(load(&fields_[field][size]), words);
    path = load(&paths_[size_]);
    return first_lanes(taken);
  }

 private:
  static constexpr u32 kFields = sizeof(State) / sizeof(Words);
  u32 fields_[kFields][2 * kLanes] = {};
  u32 paths_[2 * kLanes] = {};
  u32 size_ = 0;
};

}  // namespace spall::kernel::SPALL_TARGET
