// Whether the diffusions carry the margin across 0 and back, within a stretch so short that little else moves
// it.
//
// Along the direction in which the margin falls they are one Wiener bridge, whose farthest point follows from
// a unit exponential. The margin is checked there. That is exact for a plane in them, and for any margin that
// only rises or falls with one.
#pragma once

#include "kernels/passage/margin.h"

namespace spall::kernel {

/// It holds the margin's slots from `is_plain` on, so nothing else may use them before `at_farthest`.
template <class Real>
class Crossing {
 public:
  using Mask = MaskOf<Real>;

  SPALL_INLINE Crossing(const PathLaws& laws, const Paths<Real>& paths, LifeMargin<Real>& margin,
                        const Knot<Real>& from, const Knot<Real>& to)
      : laws_(laws), paths_(paths), margin_(margin), from_(from), to_(to) {
    const Span<Real> span = laws.clock.span(from, to);
    SPALL_NO_UNROLL
    for (u32 i = 0; i < laws.count; ++i) {
      const PathLaw& law = laws.of[i];
      if (law.kind != PathLaw::kDiffusion) continue;
      const Real first = law.diffusion.value(from.field[law.field], span.from);
      const Real last = law.diffusion.value(to.field[law.field], span.to);
      Bridge& bridge = bridges_[count_++];
      bridge.slot = kFirstProcessSlot + i;
      bridge.middle = (first + last) * 0.5F;
      bridge.rise = last - first;
      bridge.sd = law.diffusion.local_sd(span.length);
    }
  }

  /// Whether the diffusions alone leave the stretch in doubt, and by a way of failing that lies beyond some
  /// level. `width` is that of the margin's bounds over the stretch.
  SPALL_CALL Mask is_plain(const Real& width) {
    // With the diffusions held still, the margin must be safe and all but constant.
    constexpr float kDominance = 64.0F;
    const BoundSlots<Real> ranges = margin_.bounds();
    paths_.show_ranges(from_, to_, false, ranges);
    SPALL_NO_UNROLL
    for (u32 i = 0; i < count_; ++i) {
      Bridge& bridge = bridges_[i];
      bridge.range = ranges.read({Operand::kChanging, bridge.slot});
      ranges.write(bridge.slot, {bridge.middle, bridge.middle});
    }
    const Bounds<Real> steady = margin_.compute(ranges);

    // The far corner of their ranges must fail, or a bridge could pass through a thin failure and out again.
    show_middle();
    SPALL_NO_UNROLL
    for (u32 i = 0; i < count_; ++i) find_fall(bridges_[i]);
    SPALL_NO_UNROLL
    for (u32 i = 0; i < count_; ++i)
      value_of(bridges_[i]) =
          select(bridges_[i].fall > 0.0F, bridges_[i].range.upper, bridges_[i].range.lower);
    const Mask fails_beyond = !(margin_.compute(margin_.values()) > 0.0F);
    return fails_beyond && steady.positive() && !((steady.upper - steady.lower) * kDominance > width);
  }

  SPALL_INLINE u32 first_process() const { return bridges_[0].slot - kFirstProcessSlot; }

  SPALL_CALL Real at_farthest(const Real& exponential) {
    // The direction, with each diffusion in units of its own scatter.
    Real steepest = kTiny;
    SPALL_NO_UNROLL
    for (u32 i = 0; i < count_; ++i) steepest = max(steepest, abs(bridges_[i].fall));
    Real squares = 0.0F;
    Real rise = 0.0F;
    SPALL_NO_UNROLL
    for (u32 i = 0; i < count_; ++i) {
      Bridge& bridge = bridges_[i];
      bridge.fall = bridge.fall / steepest;
      squares = fma(bridge.fall, bridge.fall, squares);
      rise = fma(bridge.fall, clamp(bridge.rise / max(bridge.sd, kTiny), -1e9F, 1e9F), rise);
    }

    // The distance from the middle, over the length of that direction.
    squares = max(squares, 1.0F);
    const Real distance = sqrt(fma(rise * rise / squares, Real(0.25F), exponential * 0.5F) / squares);
    SPALL_NO_UNROLL
    for (u32 i = 0; i < count_; ++i)
      value_of(bridges_[i]) = fma(distance * bridges_[i].fall, bridges_[i].sd, bridges_[i].middle);
    return margin_.compute(margin_.values());
  }

 private:
  struct Bridge {
    u32 slot;
    Real middle, rise, sd;
    Bounds<Real> range;
    Real fall;  ///< of the margin, as this diffusion rises
  };

  SPALL_INLINE Real& value_of(const Bridge& bridge) { return margin_.values().values[bridge.slot]; }

  /// The time and the processes halfway, but for those that have only certain values.
  SPALL_INLINE void show_middle() {
    Real* slots = margin_.values().values;
    paths_.show(to_, Pulse<Real>::none(), slots);
    slots[kTimeSlot] = (from_.time + to_.time) * 0.5F;
    SPALL_NO_UNROLL
    for (u32 i = 0; i < laws_.count; ++i) {
      const PathLaw& law = laws_.of[i];
      if (law.kind == PathLaw::kGamma || law.kind == PathLaw::kSmooth)
        slots[kFirstProcessSlot + i] = (from_.field[law.field] + to_.field[law.field]) * 0.5F;
    }
    SPALL_NO_UNROLL
    for (u32 i = 0; i < count_; ++i) value_of(bridges_[i]) = bridges_[i].middle;
  }

  /// By a difference across the whole range, so that it sees a margin that fails by a jump or a NaN.
  SPALL_INLINE void find_fall(Bridge& bridge) {
    value_of(bridge) = bridge.range.lower;
    const Real below = clamp(margin_.compute(margin_.values()), -1e37F, 1e37F);
    value_of(bridge) = bridge.range.upper;
    const Real above = clamp(margin_.compute(margin_.values()), -1e37F, 1e37F);
    value_of(bridge) = bridge.middle;
    const Real reach = max((bridge.range.upper - bridge.range.lower) / max(bridge.sd, kTiny), 1.0F);
    bridge.fall = (below - above) / reach;
  }

  const PathLaws& laws_;
  const Paths<Real>& paths_;
  LifeMargin<Real>& margin_;
  const Knot<Real>& from_;
  const Knot<Real>& to_;
  Bridge bridges_[kMaxProcesses];
  u32 count_ = 0;
};

}  // namespace spall::kernel
