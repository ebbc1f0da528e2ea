// The lane operations for one path at a time: a CUDA thread, or the scalar build.
// simd.h gives the same operations, with the same bits, for many paths at once.
#pragma once

#include <cstdint>

#ifdef __CUDACC__
#define SPALL_INLINE __host__ __device__ __forceinline__
#define SPALL_CALL __host__ __device__ __forceinline__
#define SPALL_RARE __host__ __device__ __noinline__
#define SPALL_SHARED __host__ __device__ __noinline__
/// Keeps an array that a loop walks in a GPU's registers.
#define SPALL_UNROLL _Pragma("unroll")
/// For a loop that nvcc would otherwise copy four times over, to no gain.
#define SPALL_NO_UNROLL _Pragma("unroll 1")
#else
#define SPALL_INLINE __attribute__((always_inline)) inline
/// A function long enough that a call, shared by 64 lanes, costs less than the copies would.
#define SPALL_CALL __attribute__((noinline))
/// A function that few paths need, which is a call on a GPU too.
#define SPALL_RARE __attribute__((noinline, cold))
/// A long function with many callers, which is a call on a GPU too.
#define SPALL_SHARED __attribute__((noinline))
#define SPALL_UNROLL
#define SPALL_NO_UNROLL
#endif

namespace spall::kernel {

using u32 = std::uint32_t;
using u64 = std::uint64_t;

/// The types that go with a real lane type.
template <class Real>
struct LaneTypes {
  using Word = typename Real::Word;
  using Mask = typename Real::Mask;
};
template <>
struct LaneTypes<float> {
  using Word = u32;
  using Mask = bool;
};
template <class Real>
using WordOf = typename LaneTypes<Real>::Word;
template <class Real>
using MaskOf = typename LaneTypes<Real>::Mask;

template <class Real>
SPALL_INLINE MaskOf<Real> no_lanes() {
  return Real(1.0F) < Real(0.0F);
}

SPALL_INLINE bool any(bool mask) { return mask; }
SPALL_INLINE float select(bool mask, float yes, float no) { return mask ? yes : no; }
SPALL_INLINE u32 select(bool mask, u32 yes, u32 no) { return mask ? yes : no; }

SPALL_INLINE float fma(float a, float b, float c) { return __builtin_fmaf(a, b, c); }
SPALL_INLINE float sqrt(float x) { return __builtin_sqrtf(x); }
SPALL_INLINE float abs(float x) { return __builtin_fabsf(x); }
SPALL_INLINE float ceil(float x) { return __builtin_ceilf(x); }
SPALL_INLINE float floor(float x) { return __builtin_floorf(x); }
/// min and max return `b` when either is NaN and for zeros of either sign, on every back end.
SPALL_INLINE float min(float a, float b) { return a < b ? a : b; }
SPALL_INLINE float max(float a, float b) { return a > b ? a : b; }

SPALL_INLINE u32 to_bits(float x) {
#ifdef __CUDA_ARCH__
  return __float_as_uint(x);
#else
  return __builtin_bit_cast(u32, x);
#endif
}

SPALL_INLINE float from_bits(u32 bits) {
#ifdef __CUDA_ARCH__
  return __uint_as_float(bits);
#else
  return __builtin_bit_cast(float, bits);
#endif
}

/// The word, read as a signed integer, to the nearest float.
SPALL_INLINE float to_real(u32 word) { return static_cast<float>(static_cast<std::int32_t>(word)); }
SPALL_INLINE bool is_less_as_signed(u32 a, u32 b) {
  return static_cast<std::int32_t>(a) < static_cast<std::int32_t>(b);
}
/// Truncates x, whose size must be below 2^31, to a signed integer.
SPALL_INLINE u32 to_word(float x) { return static_cast<u32>(static_cast<std::int32_t>(x)); }

SPALL_INLINE float gather(const float* table, u32 index) { return table[index]; }
SPALL_INLINE void gather_four(const float* table, u32 index, float (&four)[4]) {
  SPALL_UNROLL
  for (u32 i = 0; i < 4; ++i) four[i] = table[index + i];
}

/// Reads and writes an array of lane values, each lane at an index of its own.
SPALL_INLINE float read_own(const float* array, u32 index) { return array[index]; }
SPALL_INLINE void write_own(float* array, u32 index, float value) { array[index] = value; }

}  // namespace spall::kernel
