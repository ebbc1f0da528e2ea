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

}  // namespace spall::kernel
