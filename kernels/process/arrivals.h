// Poisson arrivals whose rate changes linearly with time.
#pragma once

#include "kernels/lanes/elementary.h"

namespace spall::kernel {

struct Arrivals {
  float rate;   ///< at time 0
  float slope;  ///< the rate at time t is rate + slope t
  /// Whether the rate changes by half or more within the life. The usual root of the quadratic,
  /// which saves a division, then errs by no more than the horizon does in single precision.
  bool steep;

  template <class Real>
  SPALL_INLINE Real rate_at(const Real& time) const {
    return fma(time, Real(slope), Real(rate));
  }

  template <class Real>
  SPALL_INLINE Real expected(const Real& from, const Real& to) const {
    return (to - from) * rate_at((from + to) * 0.5F);
  }

  /// The time by which `count` arrivals are expected from time 0.
  template <class Real>
  SPALL_INLINE Real time_of(const Real& count) const {
    if (slope == 0.0F) return count * (1.0F / rate);
    if (!steep) return time_after(Real(0.0F), count);
    return fma(sqrt(max(fma(count, Real(2 * slope), Real(rate * rate)), 0.0F)), Real(1.0F / slope),
               Real(-rate / slope));
  }

  /// The time by which `count` arrivals are expected after `from`.
  template <class Real>
  SPALL_INLINE Real time_after(const Real& from, const Real& count) const {
    return from + wait_after(from, count);
  }

  /// How long that takes, by the root that does not cancel.
  template <class Real>
  SPALL_INLINE Real wait_after(const Real& from, const Real& count) const {
    const Real now = rate_at(from);
    const Real then = sqrt(max(fma(count, Real(2 * slope), now * now), 0.0F));
    return (count + count) / max(now + then, 1e-25F);
  }
};

/// A running sum that keeps the rounding error of each term (Kahan), since the unit gaps between
/// 1e8 arrivals would otherwise vanish beside their total.
template <class Real>
struct CarefulSum {
  Real total, lost;

  SPALL_INLINE void add(const Real& term) {
    const Real owed = term + lost;
    const Real before = total;
    total = before + owed;
    lost = owed - (total - before);
  }
};

}  // namespace spall::kernel
