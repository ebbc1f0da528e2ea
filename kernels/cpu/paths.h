// The paths of a batch that need running, a vector at a time.
#pragma once

#include "kernels/batch.h"
#include "kernels/cpu/lanes.h"

namespace spall::kernel::SPALL_TARGET {

/// Indices of paths, which wait until they fill a vector.
class Waiting {
 public:
  SPALL_INLINE bool is_empty() const { return count_ == 0; }
  SPALL_INLINE bool fills_a_vector() const { return count_ >= kLanes; }
  /// Only until it fills one.
  SPALL_INLINE void add(const Words& paths, const Masks& chosen) {
    if (any(chosen)) count_ += pack(paths, chosen, paths_ + count_);
  }
  /// Returns the lanes filled.
  SPALL_INLINE Masks take(Words& paths) {
    const u32 taken = count_ < kLanes ? count_ : kLanes;
    count_ -= taken;
    paths = load(paths_ + count_);
    return first_lanes(taken);
  }

 private:
  u32 paths_[2 * kLanes] = {};
  u32 count_ = 0;
};

class NewPaths {
 public:
  explicit NewPaths(const Batch& batch) : batch_(batch) {}

  SPALL_INLINE bool are_left() const { return begun_ < batch_.count || !suspects_.is_empty(); }

  /// Returns the lanes filled, which at the end may be none.
  SPALL_INLINE Masks take(Words& paths) {
    if (!batch_.runs_only_suspects()) return take_in_order(paths);
    find_suspects();
    return suspects_.take(paths);
  }

 private:
  SPALL_INLINE Masks take_in_order(Words& paths) {
    const u32 before = begun_;
    begun_ += kLanes;
    paths = count_from(batch_.first + before);
    return first_lanes(batch_.count - before);
  }

  SPALL_CALL void find_suspects() {
    Stream<Floats> stream{0U, batch_.path_high, batch_.key};
    while (!suspects_.fills_a_vector() && begun_ < batch_.count) {
      const Masks live = take_in_order(stream.path);
      suspects_.add(stream.path, live && batch_.suspicions.fall_on(stream, batch_.table));
    }
  }

  const Batch& batch_;
  u32 begun_ = 0;
  Waiting suspects_;
};

}  // namespace spall::kernel::SPALL_TARGET
