// The margin of one life: at a knot, and its bounds over a stretch.
#pragma once

#include "kernels/passage/paths.h"

namespace spall::kernel {

template <class Real>
class LifeMargin {
 public:
  using Mask = MaskOf<Real>;

  SPALL_INLINE LifeMargin(const Formula& formula, const PathLaws& laws, const Paths<Real>& paths,
                          const float* table)
      : formula_(formula), laws_(laws), paths_(paths), table_(table) {}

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

  /// With each diffusion held at the mean of its ends: how the margin moves for other reasons.
  SPALL_SHARED Bounds<Real> over_without_diffusion(const Knot<Real>& from, const Knot<Real>& to) {
    paths_.show_ranges(from, to, false, bounds());
    const Span<Real> span = laws_.clock.span(from, to);
    SPALL_NO_UNROLL
    for (u32 i = 0; i < laws_.count; ++i) {
      if (laws_.of[i].kind != PathLaw::kDiffusion) continue;
      const Real middle = bridge_of(i, from, to, span).middle;
      bounds().write(kFirstProcessSlot + i, {middle, middle});
    }
    return formula_.margin(bounds(), table_);
  }

  /// Draws the margin at the worst moment of a stretch so short that only the diffusions move it.
  ///
  /// Along the direction in which the margin falls they are one Wiener bridge, whose farthest point follows
  /// from a unit exponential. That is exact for a plane in them, and for any margin that only rises or falls
  /// with one.
  SPALL_SHARED Real at_worst(const Knot<Real>& from, const Knot<Real>& to, const Real& exponential) {
    const Span<Real> span = laws_.clock.span(from, to);
    paths_.show(to, Pulse<Real>::none(), values_);
    values_[kTimeSlot] = (span.from + span.to) * 0.5F;
    Bridge bridges[kMaxProcesses];
    SPALL_NO_UNROLL
    for (u32 i = 0; i < laws_.count; ++i) {
      if (laws_.of[i].kind != PathLaw::kDiffusion) continue;
      bridges[i] = bridge_of(i, from, to, span);
      values_[kFirstProcessSlot + i] = bridges[i].middle;
    }

    // The direction, with each process in units of its own scatter.
    Real falls[kMaxProcesses];
    Real steepest = kTiny;
    SPALL_NO_UNROLL
    for (u32 i = 0; i < laws_.count; ++i) {
      if (laws_.of[i].kind != PathLaw::kDiffusion) continue;
      falls[i] = fall_along(kFirstProcessSlot + i, bridges[i]);
      steepest = max(steepest, abs(falls[i]));
    }
    Real squares = 0.0F;
    Real rise = 0.0F;
    SPALL_NO_UNROLL
    for (u32 i = 0; i < laws_.count; ++i) {
      if (laws_.of[i].kind != PathLaw::kDiffusion) continue;
      falls[i] = falls[i] / steepest;
      squares = fma(falls[i], falls[i], squares);
      rise = fma(falls[i], bridges[i].rise / max(bridges[i].sd, kTiny), rise);
    }

    // The distance from the middle, over the length of `falls`.
    squares = max(squares, 1.0F);
    const Real distance = sqrt(fma(rise * rise / squares, Real(0.25F), exponential * 0.5F) / squares);
    SPALL_NO_UNROLL
    for (u32 i = 0; i < laws_.count; ++i) {
      if (laws_.of[i].kind == PathLaw::kDiffusion)
        values_[kFirstProcessSlot + i] = fma(distance * falls[i], bridges[i].sd, bridges[i].middle);
    }
    return formula_.margin(values(), table_);
  }

 private:
  struct Bridge {
    Real middle, rise, sd;
  };

  SPALL_INLINE ValueSlots<Real> values() { return {values_}; }
  SPALL_INLINE BoundSlots<Real> bounds() { return {values_, upper_}; }

  SPALL_INLINE Bridge bridge_of(u32 process, const Knot<Real>& from, const Knot<Real>& to,
                                const Span<Real>& span) const {
    const PathLaw& law = laws_.of[process];
    const Real first = law.diffusion.value(from.field[law.field], span.from);
    const Real last = law.diffusion.value(to.field[law.field], span.to);
    return {(first + last) * 0.5F, last - first, law.diffusion.local_sd(span.length)};
  }

  /// By a difference as wide as the bridge can go, so that it sees a margin that fails by a jump or a NaN.
  SPALL_INLINE Real fall_along(u32 slot, const Bridge& bridge) {
    constexpr float kReach = 2.5F;
    values_[slot] = fma(bridge.sd, Real(-kReach), bridge.middle);
    const Real below = clamp(formula_.margin(values(), table_), -1e37F, 1e37F);
    values_[slot] = fma(bridge.sd, Real(kReach), bridge.middle);
    const Real above = clamp(formula_.margin(values(), table_), -1e37F, 1e37F);
    values_[slot] = bridge.middle;
    return below - above;
  }

  const Formula& formula_;
  const PathLaws& laws_;
  const Paths<Real>& paths_;
  const float* table_;
  Real values_[kSlots];
  Real upper_[kWorkingSlots];
};

}  // namespace spall::kernel
