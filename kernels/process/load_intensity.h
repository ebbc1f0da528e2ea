// The size of one load, and a bound on the chance that it reaches a given level.
#pragma once

#include "kernels/random/law.h"

namespace spall::kernel {

/// A ladder holds the quantiles at tail probabilities 2^(-i/4), i = 0 ... kRungs - 1.
constexpr u32 kRungs = 256;
constexpr float kLogRungRatio = -0.173286795F;

struct LoadIntensity {
  Law law;
  float inverse_scale;
  u32 ladder;  ///< table offset; unused for Gumbel and GEV laws

  /// At least P(S >= level), at most 1, and close to that probability where it is small. Thinning
  /// by an upper bound is exact, since each load that it lets through is still tested.
  template <class Real>
  SPALL_INLINE Real tail_bound(const Real& level, const float* table) const {
    // For a Gumbel or GEV law, P = 1 - exp(-y) <= y.
    if (is_gumbel()) return min(exp_from_above((law.location - level) * inverse_scale), 1.0F);
    return other_tail_bound(level, table);
  }

  SPALL_INLINE bool is_gumbel() const { return law.kind == Law::kExtreme && law.shape == 0.0F; }

  template <class Real>
  SPALL_CALL Real other_tail_bound(const Real& level, const float* table) const {
    if (law.kind == Law::kConstant) return select(level <= law.location, 1.0F, 0.0F);
    if (law.kind == Law::kExtreme) {
      const Real reduced = clamp((level - law.location) * inverse_scale * law.shape, -kBelowOne, 1e30F);
      return min(exp_from_above(log1p(reduced) * (-1.0F / law.shape)), 1.0F);
    }
    WordOf<Real> rung = 0U;
    SPALL_NO_UNROLL
    for (u32 stride = kRungs / 2; stride > 0; stride /= 2) {
      rung = select(gather(table + ladder + stride, rung) < level, rung + stride, rung);
    }
    return exp(to_real(rung) * kLogRungRatio);
  }
};

}  // namespace spall::kernel
