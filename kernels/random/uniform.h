// Uniform and exponential variates.
#pragma once

#include "kernels/lanes/elementary.h"
#include "kernels/random/stream.h"

namespace spall::kernel {

constexpr float kBelowOne = 1.0F - 0x1p-24F;

/// Strictly inside (0, 1), in steps of 2^-31 near 0. Use the small end for what is rare.
template <class Real>
SPALL_INLINE Real uniform(const WordOf<Real>& word) {
  return min(fma(to_real(word >> 1), Real(0x1p-31F), Real(0x1p-32F)), kBelowOne);
}

template <class Real>
SPALL_RARE Real refined_uniform(WordOf<Real> word, Stream<Real> stream, u32 purpose, WordOf<Real> draw) {
  const Real within = uniform<Real>(stream.block(purpose | kRefinement, draw).word[0]);
  return (to_real(word >> 1) + within) * 0x1p-31F;
}

/// A uniform that takes a second word when it is very small, for steps of 2^-62 near 0. A load that
/// comes 1e5 times a year matters at tail probabilities that one word cannot resolve.
template <class Real>
SPALL_INLINE Real fine_uniform(const WordOf<Real>& word, const Stream<Real>& stream, u32 purpose,
                               const WordOf<Real>& draw) {
  const Real coarse = uniform<Real>(word);
  constexpr float kCut = 0x1p-16F;
  const auto small = coarse < kCut;
  if (!seldom(small)) return coarse;
  return select(small, refined_uniform(word, stream, purpose, draw), coarse);
}

/// A unit exponential that keeps the resolution of a small uniform.
template <class Real>
SPALL_CALL Real exponential_from(const Real& u) {
  return -in_place::log1p(-u);
}

/// The chance that a normal score exceeds this one.
template <class Real>
SPALL_INLINE Real upper_tail(const Real& score) {
  return erfc(score * 0.707106781F) * 0.5F;
}

/// The unit exponential that a normal score stands for: the higher that is, the smaller.
template <class Real>
SPALL_SHARED Real exponential_at(const Real& score) {
  const Real lesser = max(upper_tail(abs(score)), kTiny);
  return select(score > 0.0F, exponential_from(lesser), -log(lesser));
}

}  // namespace spall::kernel
