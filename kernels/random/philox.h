// Philox4x32-10 (Salmon et al. 2011): four random words from a key and a counter.
#pragma once

#include "kernels/lanes/scalar.h"

#ifdef __CUDACC__
// cuRAND's own header, but not a public one. Known answers pin it, in the tests and in `spall devices`.
#include <curand_philox4x32_x.h>
#endif

namespace spall::kernel {

template <class Word>
struct Block {
  Word word[4];
};

struct PhiloxKey {
  u32 low, high;
};

constexpr u32 kPhiloxRounds = 10;
constexpr u32 kPhiloxMultiplier0 = 0xD2511F53U;
constexpr u32 kPhiloxMultiplier1 = 0xCD9E8D57U;
constexpr u32 kPhiloxKeyStep0 = 0x9E3779B9U;
constexpr u32 kPhiloxKeyStep1 = 0xBB67AE85U;

SPALL_INLINE Block<u32> philox(PhiloxKey key, u32 c0, u32 c1, u32 c2, u32 c3) {
#ifdef __CUDA_ARCH__
  const uint4 bits = curand_Philox4x32_10(make_uint4(c0, c1, c2, c3), make_uint2(key.low, key.high));
  return {{bits.x, bits.y, bits.z, bits.w}};
#else
  for (u32 round = 0; round < kPhiloxRounds; ++round) {
    const u64 product0 = u64{kPhiloxMultiplier0} * c0;
    const u64 product1 = u64{kPhiloxMultiplier1} * c2;
    c0 = static_cast<u32>(product1 >> 32) ^ c1 ^ (key.low + round * kPhiloxKeyStep0);
    c1 = static_cast<u32>(product1);
    c2 = static_cast<u32>(product0 >> 32) ^ c3 ^ (key.high + round * kPhiloxKeyStep1);
    c3 = static_cast<u32>(product0);
  }
  return {{c0, c1, c2, c3}};
#endif
}

}  // namespace spall::kernel
