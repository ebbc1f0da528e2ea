// Time as a whole number of ticks, so that a stretch has an exact length however late and short it is.
#pragma once

#include "kernels/lanes/elementary.h"

namespace spall::kernel {

/// A life has more than half this many ticks, and no more.
constexpr u32 kTickBits = 30;

/// The ticks from one time to another, whose sign tells their order.
template <class Word>
SPALL_INLINE auto ticks_between(const Word& from, const Word& to) {
  return to_real(to - from);
}

/// A time within (from, to], `wait` ticks after `from`.
template <class Real>
SPALL_INLINE WordOf<Real> tick_after(const WordOf<Real>& from, const Real& wait, const WordOf<Real>& to) {
  return select(wait < ticks_between(from, to), from + to_word(clamp(wait, 0.0F, 0x1p30F)), to);
}

template <class Real>
struct Instant {
  WordOf<Real> tick;
  Real time;  ///< in the job's unit
};

/// A stretch of time in that unit.
template <class Real>
struct Span {
  Real from, to;
  Real length;  ///< which keeps its precision where `to - from` would not
};

struct Clock {
  u32 step_bits;  ///< a step of the curve has 2^step_bits ticks
  u32 last;       ///< the tick of the horizon
  /// The length of a tick, in two parts, so that the time of a step is the float nearest to the true one.
  float tick, tick_remainder;
  float horizon;
  float steps_per_tick, end;

  template <class Word>
  SPALL_INLINE auto time_at(const Word& at) const {
    using Real = decltype(to_real(at));
    const Real ticks = to_real(at);
    const Real time = min(fma(ticks, Real(tick), ticks * tick_remainder), horizon);
    return select(ticks_between(at, Word(last)) > 0.0F, time, horizon);
  }

  template <class Real>
  SPALL_INLINE void set(Instant<Real>& instant, const WordOf<Real>& at) const {
    instant.tick = at;
    instant.time = time_at(at);
  }

  template <class Real>
  SPALL_INLINE Span<Real> span(const Instant<Real>& from, const Instant<Real>& to) const {
    return {from.time, to.time, ticks_between(from.tick, to.tick) * tick};
  }

  /// The number of the step that holds a time, and 0 for time 0.
  template <class Word>
  SPALL_INLINE auto step_of(const Word& at) const {
    return to_real((at + ((1U << step_bits) - 1)) >> static_cast<int>(step_bits));
  }

  template <class Word>
  SPALL_INLINE auto within_one_step(const Word& from, const Word& to) const {
    return step_of(from + 1U) >= step_of(to);
  }

  template <class Word>
  SPALL_INLINE Word nearest_step(const Word& at) const {
    return (at + ((1U << step_bits) >> 1)) & ~((1U << step_bits) - 1);
  }

  /// For Tally::fail. Rounding must not take it back to the step before.
  template <class Word>
  SPALL_INLINE auto in_steps(const Word& at) const {
    return min(max(to_real(at) * steps_per_tick, (step_of(at) - 1.0F) * (1.0F + 0x1p-23F)), end);
  }
};

}  // namespace spall::kernel
