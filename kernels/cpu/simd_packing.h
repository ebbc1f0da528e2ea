// What the CPU's launcher and tally need of vectors, beyond the kernels' operations: loads, packing and sums.
#pragma once

#include "kernels/lanes/simd.h"

namespace spall::kernel::SPALL_TARGET {

SPALL_INLINE Masks first_lanes(u32 count) { return to_real(count_from(0)) < static_cast<float>(count); }
SPALL_INLINE Words load(const u32* from) {
  SPALL_EACH_PART(Words, hn::LoadU(WordTag{}, from + std::size_t{i} * kPartLanes));
}

SPALL_INLINE void store(const Words& words, u32* to) {
#pragma GCC unroll 8
  for (u32 i = 0; i < kParts; ++i) hn::StoreU(words.part[i], WordTag{}, to + std::size_t{i} * kPartLanes);
}

SPALL_INLINE Floats load_floats(const float* from) {
  SPALL_EACH_PART(Floats, hn::LoadU(FloatTag{}, from + std::size_t{i} * kPartLanes));
}

SPALL_INLINE void store_floats(const Floats& floats, float* to) {
#pragma GCC unroll 8
  for (u32 i = 0; i < kParts; ++i) hn::StoreU(floats.part[i], FloatTag{}, to + std::size_t{i} * kPartLanes);
}

SPALL_INLINE u32 count_lanes(const Masks& mask) {
  std::size_t count = 0;
#pragma GCC unroll 8
  for (const auto& part : mask.part) count += hn::CountTrue(FloatTag{}, part);
  return static_cast<u32>(count);
}

#if HWY_TARGET == HWY_AVX2
/// For each mask of eight lanes, the numbers of those that it chooses, four bits each.
struct ChosenLanes {
  u32 by_mask[256] = {};

  constexpr ChosenLanes() {
    for (u32 mask = 0; mask < 256; ++mask) {
      for (u32 lane = kPartLanes; lane-- > 0;) {
        if ((mask >> lane & 1U) != 0) by_mask[mask] = by_mask[mask] << 4 | lane;
      }
    }
  }
};

/// Highway 1.0.3 copies such a table to the stack at every call.
SPALL_INLINE hn::Vec<WordTag> compress(hn::Vec<WordTag> words, hn::Mask<FloatTag> chosen) {
  static constexpr ChosenLanes kLanesOf;
  const auto lanes = hn::Set(WordTag{}, kLanesOf.by_mask[_mm256_movemask_ps(chosen.raw)]);
  return {_mm256_permutevar8x32_epi32(words.raw, (lanes >> hn::ShiftLeft<2>(hn::Iota(WordTag{}, 0))).raw)};
}
#else
SPALL_INLINE hn::Vec<WordTag> compress(hn::Vec<WordTag> words, hn::Mask<FloatTag> chosen) {
  return hn::Compress(words, hn::RebindMask(WordTag{}, chosen));
}
#endif

/// Writes the chosen lanes side by side and returns their number. May write kLanes words.
SPALL_INLINE u32 pack(const Words& words, const Masks& chosen, u32* to) {
  std::size_t count = 0;
#pragma GCC unroll 8
  for (u32 i = 0; i < kParts; ++i) {
    hn::StoreU(compress(words.part[i], chosen.part[i]), WordTag{}, to + count);
    count += hn::CountTrue(FloatTag{}, chosen.part[i]);
  }
  return static_cast<u32>(count);
}

/// The sum over lanes of words below 2^30.
SPALL_INLINE u64 sum_lanes(const Words& words) {
  constexpr u32 kInOneWord = kParts <= 4 ? kParts : 3;
  auto wide = hn::Zero(WideTag{});
#pragma GCC unroll 8
  for (u32 first = 0; first < kParts; first += kInOneWord) {
    auto narrow = words.part[first];
#pragma GCC unroll 8
    for (u32 i = 1; i < kInOneWord; ++i) narrow = hn::Add(narrow, words.part[first + i]);
    const auto pairs = hn::BitCast(WideTag{}, narrow);
    wide += hn::Add(hn::ShiftRight<32>(pairs), hn::And(pairs, hn::Set(WideTag{}, 0xffffffffU)));
  }
  return hn::GetLane(hn::SumOfLanes(WideTag{}, wide));
}

}  // namespace spall::kernel::SPALL_TARGET
