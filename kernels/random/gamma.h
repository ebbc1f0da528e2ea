// Gamma and beta variates, by the method of Marsaglia and Tsang (2000).
#pragma once

#include "kernels/random/normal.h"
#include "kernels/random/uniform.h"

namespace spall::kernel {

/// The variate body x exp(log_boost), of unit scale. A shape below 1 is drawn as shape + 1 and
/// multiplied by U^(1/shape). That factor often underflows, so it stays a logarithm.
template <class Real>
struct GammaVariate {
  Real body, log_boost;

  /// Variates under about 1e-26 become 0, which keeps later products clear of subnormal numbers.
  SPALL_INLINE Real value() const {
    if (!any(log_boost < 0.0F)) return body;
    return select(log_boost < -60.0F, 0.0F, body) * in_place::exp_within(clamp(log_boost, -60.0F, 0.0F));
  }
};

/// Where the further words of one variate come from.
template <class Real>
struct DrawSite {
  const Stream<Real>& stream;
  u32 purpose;
  WordOf<Real> draw;
};

template <class Real>
SPALL_RARE Real fresh_exponential(Stream<Real> stream, u32 purpose, WordOf<Real> draw) {
  purpose |= kRefinement / 2;
  return exponential_from(fine_uniform(stream.block(purpose, draw).word[0], stream, purpose, draw));
}

/// One attempt, for any shape from 0 up. Returns the lanes that accepted: 95 % or more.
template <class Real>
SPALL_CALL MaskOf<Real> try_gamma(const Real& shape, const WordOf<Real>& normal_word,
                                  const WordOf<Real>& test_word, const DrawSite<Real>& site,
                                  GammaVariate<Real>& out) {
  const Real normal = standard_normal<Real>(normal_word);
  const Real exponential = exponential_from(uniform<Real>(test_word));
  const auto boosted = shape < 1.0F;
  const Real d = shape + select(boosted, 2.0F / 3.0F, -1.0F / 3.0F);
  const Real root = sqrt(d * 9.0F);
  // One division serves both the normal variate and the boost.
  const Real divisor = select(boosted, max(shape, 1e-30F), 1.0F);
  const Real inverse = 1.0F / (root * divisor);
  const Real w = normal * (inverse * divisor);
  const Real square = w * w;

  // The attempt passes with probability exp(-3d (w - w^2/2 + w^3/3 - log(1 + w))). For a large
  // shape w is small and those terms cancel, so there the series of the remainder is used.
  const Real base = w + 1.0F;
  const auto narrow = d > 12.0F && square < 0.09F;
  Real remainder = 0.0F;
  if (any(!narrow)) remainder = fma(square, fma(w, Real(1.0F / 3.0F), Real(-0.5F)), w) - in_place::log(base);
  if (any(narrow)) {
    const Real series = polynomial(w, 0.249999955F, -0.199999914F, 0.166684523F, -0.142877698F, 0.124023087F,
                                   -0.110117987F, 0.116773427F, -0.10698314F);
    remainder = select(narrow, square * square * series, remainder);
  }
  // What an exponential has left after passing a threshold is again exponential, and independent:
  // it serves as -log U for the boost.
  Real excess = fma(d * -3.0F, remainder, exponential);
  const auto accepted = base > 1e-6F && excess > 0.0F;
  out.body = d * base * (base * base);
  if (!any(boosted)) {
    out.log_boost = 0.0F;
    return accepted;
  }

  // The difference above is too coarse when only the very smallest exponentials matter.
  if (const auto minute = shape < 0x1p-15F && shape > 0.0F; seldom(minute)) {
    excess = select(minute, fresh_exponential(site.stream, site.purpose, site.draw), excess);
  }
  out.log_boost = select(boosted, -excess * (inverse * root), 0.0F);
  return accepted;
}

/// A variate in each live lane. The first attempt uses the two words given; later ones use `site`.
template <class Real>
SPALL_INLINE GammaVariate<Real> draw_gamma(const Real& shape, const WordOf<Real>& normal_word,
                                           const WordOf<Real>& test_word, const DrawSite<Real>& site,
                                           const MaskOf<Real>& live) {
  GammaVariate<Real> variate;
#ifdef __CUDA_ARCH__
  // The same attempts, from one copy of the code.
  Block<u32> bits{{normal_word, test_word}};
  for (u32 number = 1; !try_gamma(shape, bits.word[0], bits.word[1], site, variate) && live; ++number) {
    bits = site.stream.block(attempt(site.purpose, number), site.draw);
  }
#else
  auto pending = !try_gamma(shape, normal_word, test_word, site, variate) && live;
  for (u32 number = 1; any(pending); ++number) {
    const auto bits = site.stream.block(attempt(site.purpose, number), site.draw);
    GammaVariate<Real> again;
    const auto accepted = try_gamma(shape, bits.word[0], bits.word[1], site, again);
    variate.body = select(pending, again.body, variate.body);
    variate.log_boost = select(pending, again.log_boost, variate.log_boost);
    pending = pending && !accepted;
  }
#endif
  return variate;
}

/// A beta variate, as the share of one gamma variate in the sum of two.
template <class Real>
SPALL_INLINE Real draw_beta(const Real& first_shape, const Real& second_shape, const Stream<Real>& stream,
                            const WordOf<Real>& draw, const MaskOf<Real>& live) {
  const auto bits = stream.block(kBridge, draw);
  const auto first =
      draw_gamma(first_shape, bits.word[0], bits.word[1], {stream, instance(kBridge, 1), draw}, live);
  const auto second =
      draw_gamma(second_shape, bits.word[2], bits.word[3], {stream, instance(kBridge, 2), draw}, live);
  const Real boost = exp(clamp(second.log_boost - first.log_boost, -40.0F, 40.0F));
  return first.body / fma(second.body, boost, first.body);
}

}  // namespace spall::kernel
