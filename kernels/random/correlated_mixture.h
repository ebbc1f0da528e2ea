// The density that the scores of an observed life are drawn from: a mixture of normal laws in which a score
// may lean on earlier ones. Its weights are logarithms, as sharp readings take them beyond a float's range.
#pragma once

#include "kernels/random/normal.h"
#include "kernels/random/stream.h"

namespace spall::kernel {

/// Its offsets are into a table, where whole numbers stand as floats too.
struct CorrelatedMixture {
  /// A part has these for each score, and then a slope for each link of that score.
  enum Term : u32 { kMean, kSpread, kInverseSpread, kTerms };

  u32 scores;
  u32 parts;  ///< 0 for none
  u32 slots;  ///< as in Mixture
  u32 rows;   ///< offset of a number for each slot: where its part starts in `terms`
  /// Offset of a list for each score, which all parts share: its count of links, and the score of each.
  u32 links;
  /// Offset of a list for each part: the logarithm of its share over its spreads, and then its terms.
  u32 terms;

  /// Returns the logarithm of the scores' own density over that of the mixture. `offsets` is working room.
  template <class Real>
  SPALL_CALL Real draw(const Stream<Real>& stream, Real* drawn, Real* offsets, const float* table) const {
    WordQueue<Real> words(stream, kImportance);
    const auto row = to_word(gather(table + rows, words.next() & (slots - 1)));
    const float* link = table + links;
    const float* term = table + terms + 1;
    Real squares = 0.0F;
    SPALL_NO_UNROLL
    for (u32 i = 0; i < scores; ++i) {
      const Real mean = gather(term + kMean, row);
      Real offset = standard_normal<Real>(words.next()) * gather(term + kSpread, row);
      term += kTerms;
      SPALL_NO_UNROLL
      for (u32 left = to_word(*link++); left > 0; --left)
        offset = fma(offsets[to_word(*link++)], gather(term++, row), offset);
      offsets[i] = offset;
      drawn[i] = mean + offset;
      squares = fma(drawn[i], drawn[i], squares);
    }
    return squares * -0.5F - log_density(drawn, offsets, table);
  }

 private:
  /// Without the powers of 2 pi.
  template <class Real>
  SPALL_INLINE Real log_density(const Real* drawn, Real* offsets, const float* table) const {
    Real highest = -1e37F;
    Real sum = 0.0F;  // over exp(highest)
    const float* term = table + terms;
    SPALL_NO_UNROLL
    for (u32 part = 0; part < parts; ++part) {
      const float log_factor = *term++;
      const float* link = table + links;
      Real squares = 0.0F;
      SPALL_NO_UNROLL
      for (u32 i = 0; i < scores; ++i) {
        Real own = drawn[i] - term[kMean];
        offsets[i] = own;
        const float inverse_spread = term[kInverseSpread];
        term += kTerms;
        SPALL_NO_UNROLL
        for (u32 left = to_word(*link++); left > 0; --left)
          own = fma(offsets[to_word(*link++)], Real(-*term++), own);
        own = own * inverse_spread;
        squares = fma(own, own, squares);
      }
      const Real height = fma(min(squares, 1e36F), Real(-0.5F), Real(log_factor));
      const Real ratio = in_place::exp_within(max(-abs(height - highest), -60.0F));
      sum = select(height > highest, fma(sum, ratio, Real(1.0F)), sum + ratio);
      highest = max(highest, height);
    }
    return highest + log(sum);
  }
};

}  // namespace spall::kernel
