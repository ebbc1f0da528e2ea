// The lane type of the target being compiled, with the operations that the CPU launcher needs.
#pragma once

#ifdef SPALL_VECTORS
#include "kernels/cpu/simd_packing.h"
#include "kernels/random/philox_simd.h"
#else
#include "kernels/lanes/scalar.h"

namespace spall::kernel::SPALL_TARGET {

using Floats = float;
using Words = u32;
using Masks = bool;
constexpr u32 kLanes = 1;

SPALL_INLINE u32 count_from(u32 first) { return first; }
SPALL_INLINE bool first_lanes(u32 count) { return count > 0; }
SPALL_INLINE u32 load(const u32* from) {
  u32 word = 0;
  __builtin_memcpy(&word, from, sizeof word);  // the pool reads floats as words
  return word;
}
SPALL_INLINE void store(u32 word, u32* to) { __builtin_memcpy(to, &word, sizeof word); }
SPALL_INLINE float load_floats(const float* from) { return *from; }
SPALL_INLINE void store_floats(float value, float* to) { *to = value; }
SPALL_INLINE u32 count_lanes(bool mask) { return mask ? 1 : 0; }
SPALL_INLINE u64 sum_lanes(u32 word) { return word; }
SPALL_INLINE u32 pack(u32 word, bool chosen, u32* to) {
  *to = word;
  return count_lanes(chosen);
}

}  // namespace spall::kernel::SPALL_TARGET
#endif
