// The standard normal variate.
#pragma once

#include "kernels/lanes/elementary.h"

namespace spall::kernel {

/// By inversion: one bit for the side and 31 for the tail, which reaches 6.3 on both sides.
template <class Real>
SPALL_CALL Real standard_normal(const WordOf<Real>& word) {
  const Real tail = fma(to_real(word & 0x7fffffffU), Real(0x1p-32F), Real(0x1p-33F));
  return from_bits(to_bits(normal_from_tail_in_place(tail)) ^ (word & 0x80000000U));
}

/// The logarithm of the chance that a normal score exceeds this one. Its error is under 1e-6 in the chance up
/// to a score of 13, and under 2e-4 beyond.
template <class Real>
SPALL_CALL Real log_upper_tail(const Real& score) {
  const Real lesser = fma(score * score, Real(-0.5F), log(scaled_erfc(abs(score) * 0.707106781F) * 0.5F));
  if (!any(score < 0.0F)) return lesser;
  return select(score < 0.0F, log1p(-exp(lesser)), lesser);
}

}  // namespace spall::kernel
