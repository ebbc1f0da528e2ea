// How well a life agrees with the observations.
#pragma once

#include "kernels/random/normal.h"

namespace spall::kernel {

/// A reading with a normal error that is only known to lie between two values.
struct SoftBound {
  float lower, upper, inverse_sd;

  template <class Real>
  SPALL_CALL Real log_chance(const Real& quantity) const {
    // Mirrored, so that the two tails are the smaller ones.
    const Real to_lower = clamp((lower - quantity) * inverse_sd, -1e15F, 1e15F);
    const Real to_upper = clamp((upper - quantity) * inverse_sd, -1e15F, 1e15F);
    const auto is_low = to_lower + to_upper > 0.0F;
    const Real near = log_upper_tail(select(is_low, to_lower, -to_upper));
    const Real far = log_upper_tail(select(is_low, to_upper, -to_lower));
    return near + log(max(-expm1(far - near), kTiny));
  }
};

/// All that was read of one quantity at one time and place.
struct Probe {
  float value, inverse_sd;  ///< of all its measurements together; the second is 0 for none
  float lower, upper;       ///< it lies above the one, and not above the other
  float inverse_size;       ///< of those bounds
  u32 soft_bounds;          ///< table offset
  u32 soft_count;
  u32 row;  ///< among the random inputs, if it is one

  /// But for its constant factor, and for `lower` and `upper`.
  template <class Real>
  SPALL_INLINE Real log_likelihood(const Real& quantity, const float* table) const {
    const Real residual = clamp((quantity - value) * inverse_sd, -1e15F, 1e15F);
    Real sum = residual * residual * -0.5F;
    const auto* bounds = reinterpret_cast<const SoftBound*>(table + soft_bounds);
    SPALL_NO_UNROLL
    for (u32 i = 0; i < soft_count; ++i) sum = sum + bounds[i].log_chance(quantity);
    return sum;
  }

  /// Positive outside the bounds, and the more so the further. What is not a number lies outside any.
  template <class Real>
  SPALL_INLINE Real shortfall(const Real& quantity) const {
    const Real distance = max(lower - quantity, quantity - upper) * inverse_size;
    return select(quantity > lower && quantity <= upper, 0.0F, max(min(distance, 1e30F), 1e-30F));
  }
};

/// The imperfect tests of one time.
struct LimitTest {
  float steps;
  float log_if_failed, log_if_standing;
};

/// What is known of the time of failure, in steps.
struct LimitEvidence {
  float survived;   ///< it came later; negative if that says nothing
  float failed_by;  ///< infinite if that says nothing
  u32 tests;        ///< table offset
  u32 test_count;

  template <class Real>
  SPALL_INLINE MaskOf<Real> allows(const Real& steps) const {
    return steps > survived && steps <= failed_by;
  }

  template <class Real>
  SPALL_INLINE Real log_likelihood(const Real& steps, const float* table) const {
    const auto* all = reinterpret_cast<const LimitTest*>(table + tests);
    Real sum = 0.0F;
    SPALL_NO_UNROLL
    for (u32 i = 0; i < test_count; ++i)
      sum = sum + select(steps <= all[i].steps, all[i].log_if_failed, all[i].log_if_standing);
    return sum;
  }
};

}  // namespace spall::kernel
