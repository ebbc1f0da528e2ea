// The size of one load, and a bound on the chance that it reaches a given level.
#pragma once

#include "kernels/random/law.h"

namespace spall::kernel {

/// A ladder holds the quantiles at tail probabilities 2^(-i/4), i = 0 ... kRungs - 1.
constexpr u32 kRungs = 256;
constexpr float kLogRungRatio = -0.173286795F;

struct LoadIntensity {
  Law law;
  u32 ladder;  ///< table offset; unused for Gumbel and GEV laws

  /// At least P(S >= level), at most 1, and close to that probability where it is small. Thinning
  /// by an upper bound is exact, since each load that it lets through is still tested.
  template <class Real>
  SPALL_CALL Real tail_bound(const Real& level, const float* table) const {
    if (law.kind == Law::kConstant) return select(level <= law.location, 1.0F, 0.0F);
    if (law.kind == Law::kExtreme) {
      // P = 1 - exp(-y) <= y.
      Real reduced = (level - law.location) * (1.0F / law.scale);
      if (law.shape != 0.0F)
        reduced = log1p(clamp(reduced * law.shape, -kBelowOne, 1e30F)) * (1.0F / law.shape);
      return exp(clamp(-reduced, -50.0F, 0.0F));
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
