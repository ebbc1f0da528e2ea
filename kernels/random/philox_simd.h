// Philox4x32-10 on vectors, with the bits of philox.h.
#pragma once

#include "kernels/lanes/simd.h"
#include "kernels/random/philox.h"

namespace spall::kernel::SPALL_TARGET {

/// The widening multiply reads even lanes only. So the even and the odd lanes of each vector go
/// through the rounds as two chains, each in even positions, and are interleaved once at the end.
SPALL_CALL inline Block<Words> philox(PhiloxKey key, const Words& c0, u32 c1, u32 c2, const Words& c3) {
  using Vector = hn::Vec<WordTag>;
  constexpr WordTag kTag;
  // All the chains of four words do not fit the registers, so some go at a time.
  constexpr u32 kTogether = HWY_MAX_BYTES == 64 ? 4 : 3;
  const Vector multiplier0 = hn::Set(kTag, kPhiloxMultiplier0);
  const Vector multiplier1 = hn::Set(kTag, kPhiloxMultiplier1);
  const u64 shared = u64{kPhiloxMultiplier1} * c2;  // alike in all lanes in the first round
  const u32 second0 = static_cast<u32>(shared >> 32) ^ c1 ^ key.low;
  const u64 shared_again = u64{kPhiloxMultiplier0} * second0;

  Vector chains[2 * kParts][4];
#pragma GCC unroll 4
  for (u32 first = 0; first < 2 * kParts; first += kTogether) {
    const auto x = chains + first;
#pragma GCC unroll 4
    for (u32 chain = 0; chain < kTogether; ++chain) {
      const Vector path = c0.part[(first + chain) / 2];
      const Vector draw = c3.part[(first + chain) / 2];
      const bool odd = (first + chain) % 2 == 1;
      const Vector low0 = hn::BitCast(kTag, hn::MulEven(odd ? hn::Shuffle2301(path) : path, multiplier0));
      const Vector second2 =
          hn::Xor3(hn::Shuffle2301(low0), odd ? hn::Shuffle2301(draw) : draw, hn::Set(kTag, key.high));
      const Vector low1 = hn::BitCast(kTag, hn::MulEven(second2, multiplier1));
      x[chain][0] = hn::Xor(hn::Shuffle2301(low1),
                            hn::Set(kTag, static_cast<u32>(shared) ^ (key.low + kPhiloxKeyStep0)));
      x[chain][1] = low1;
      x[chain][2] =
          hn::Xor(low0, hn::Set(kTag, static_cast<u32>(shared_again >> 32) ^ (key.high + kPhiloxKeyStep1)));
      x[chain][3] = hn::Set(kTag, static_cast<u32>(shared_again));
    }
#pragma GCC unroll 8
    for (u32 round = 2; round < kPhiloxRounds; ++round) {
      // As sums of vectors, which are cheaper than a move from a general register for each.
      const Vector key0 = hn::Add(hn::Set(kTag, key.low), hn::Set(kTag, round * kPhiloxKeyStep0));
      const Vector key1 = hn::Add(hn::Set(kTag, key.high), hn::Set(kTag, round * kPhiloxKeyStep1));
#pragma GCC unroll 4
      for (u32 chain = 0; chain < kTogether; ++chain) {
        Vector* words = x[chain];
        const auto product0 = hn::MulEven(words[0], multiplier0);
        const auto product1 = hn::MulEven(words[2], multiplier1);
        // One shuffle and one shift, since they run on different ports.
        words[0] = hn::Xor3(hn::Shuffle2301(hn::BitCast(kTag, product1)), words[1], key0);
        words[1] = hn::BitCast(kTag, product1);
        words[2] = hn::Xor3(hn::BitCast(kTag, hn::ShiftRight<32>(product0)), words[3], key1);
        words[3] = hn::BitCast(kTag, product0);
      }
    }
  }

  Block<Words> out;
#pragma GCC unroll 32
  for (u32 i = 0; i < 4 * kParts; ++i) {
    const u32 chain = i / 4 * 2;
    out.word[i % 4].part[i / 4] =
        hn::OddEven(hn::Shuffle2301(chains[chain + 1][i % 4]), chains[chain][i % 4]);
  }
  return out;
}

}  // namespace spall::kernel::SPALL_TARGET
