// The density that importance sampling draws normal scores from: a mixture of normal laws without
// correlation.
#pragma once

#include "kernels/lanes/elementary.h"

namespace spall::kernel {

/// Its offsets are into a table, where whole numbers stand as floats too.
struct Mixture {
  u32 parts;  ///< 0 for none: the scores keep their own law
  /// A path takes one of so many equally likely slots, a power of two, and each part holds one or more.
  u32 slots;
  u32 rows;            ///< offset of a number for each slot: where its part starts in the next two
  u32 means, spreads;  ///< offsets of parts x scores values
  /// Offset of a list for each part: its slots, the logarithm of its density's constant factor, and how many
  /// scores it changes. For each of those follow its index, its mean and the inverse of its spread.
  u32 terms;
  /// A path of less weight has no bearing on the curve, and is left out of the counts that give warnings.
  float negligible;

  /// Turns standard scores into those of the part that `word` picks. Returns their weight: their own density
  /// over that of the mixture.
  template <class Real>
  SPALL_CALL Real draw(const WordOf<Real>& word, u32 count, Real* scores, const float* table) const {
    const auto row = to_word(gather(table + rows, word & (slots - 1)));
    SPALL_NO_UNROLL
    for (u32 i = 0; i < count; ++i)
      scores[i] = fma(scores[i], gather(table + spreads + i, row), gather(table + means + i, row));

    Real sum = 0.0F;
    const float* next = table + terms;
    SPALL_NO_UNROLL
    for (u32 part = 0; part < parts; ++part) {
      const float held = next[0];
      Real log_ratio = next[1];
      const u32 changed = to_word(next[2]);
      next += 3;
      SPALL_NO_UNROLL
      for (u32 i = 0; i < changed; ++i, next += 3)
        log_ratio = with_term(log_ratio, scores[to_word(next[0])], next[1], next[2]);
      sum = fma(exp(min(log_ratio, 80.0F)), Real(held), sum);
    }
    return static_cast<float>(slots) / max(sum, 1e-20F);
  }

 private:
  template <class Real>
  static SPALL_INLINE Real with_term(const Real& sum, const Real& score, float mean, float inverse_spread) {
    if (inverse_spread == 1.0F) return fma(score - 0.5F * mean, Real(mean), sum);
    const Real own = (score - mean) * inverse_spread;
    return fma((score - own) * 0.5F, score + own, sum);
  }
};

}  // namespace spall::kernel
