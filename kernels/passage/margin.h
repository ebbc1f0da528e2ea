// The margin of one life: at a knot, and its bounds over a stretch.
#pragma once

#include "kernels/passage/paths.h"

namespace spall::kernel {

template <class Real>
class LifeMargin {
 public:
  SPALL_INLINE LifeMargin(const Formula& formula, const Paths<Real>& paths, const float* table)
      : formula_(formula), paths_(paths), table_(table) {}

  /// The random variables go here, and `prepare` follows.
  SPALL_INLINE Real* variables() { return values_ + kWorkingSlots; }
  SPALL_INLINE void prepare() { formula_.once.run(values(), table_); }

  SPALL_SHARED Real at(const Knot<Real>& knot, const Pulse<Real>& pulse) {
    paths_.show(knot, pulse, values_);
    return formula_.margin(values(), table_);
  }

  SPALL_SHARED Bounds<Real> over(const Knot<Real>& from, const Knot<Real>& to) {
    paths_.show_ranges(from, to, false, bounds());
    return formula_.margin(bounds(), table_);
  }

  /// The rows of `ranges` are the lower and the upper bounds of what depends on the time alone.
  SPALL_INLINE Bounds<Real> over_life(const Knot<Real>& start, const Knot<Real>& end,
                                      const Timetable& ranges) {
    paths_.show_ranges(start, end, true, bounds());
    ranges.load(0, values_, table_);
    ranges.load(1, upper_, table_);
    return formula_.rest.run(bounds(), table_);
  }

  /// The slots, for a caller that changes some of them between `show` or `show_ranges` and `compute`.
  SPALL_INLINE ValueSlots<Real> values() { return {values_}; }
  SPALL_INLINE BoundSlots<Real> bounds() { return {values_, upper_}; }
  template <class Slots>
  SPALL_INLINE typename Slots::Value compute(const Slots& slots) const {
    return formula_.margin(slots, table_);
  }

 private:
  const Formula& formula_;
  const Paths<Real>& paths_;
  const float* table_;
  Real values_[kSlots];
  Real upper_[kWorkingSlots];
};

}  // namespace spall::kernel
