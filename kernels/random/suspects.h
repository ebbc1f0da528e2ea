// Picks out the lives that could fail from their random words alone, before any variate is made of them.
//
// The host proves that a life cannot fail unless some words of its inputs lie in certain spans. So a launcher
// may leave out all other lives, and the tally is the same.
#pragma once

#include "kernels/random/stream.h"

namespace spall::kernel {

/// The words from `first` to before `first + count`, which may wrap around.
struct WordSpan {
  u32 place;  ///< in the block
  u32 first, count;

  template <class Word>
  SPALL_INLINE auto holds(const Block<Word>& bits) const {
    constexpr u32 kSign = 0x80000000U;  // moving by it makes a signed comparison an unsigned one
    return is_less_as_signed(word_of(bits) + (kSign - first), Word(count ^ kSign));
  }

 private:
  template <class Word>
  SPALL_INLINE const Word& word_of(const Block<Word>& bits) const {
    return bits.word[place];
  }
  /// An index that varies would move a GPU's block from registers to memory.
  SPALL_INLINE u32 word_of(const Block<u32>& bits) const {
    return place < 2 ? select(place == 0, bits.word[0], bits.word[1])
                     : select(place == 2, bits.word[2], bits.word[3]);
  }
};

/// A life is a suspect if two words of one block lie in their spans. Most need only the first.
struct Suspicion {
  u32 block;
  WordSpan span;
  WordSpan also;  ///< with a count of 0 if there is none
};

struct Suspicions {
  u32 offset;  ///< in the table, where those of one block stand together
  u32 count;   ///< 0 if every life must be run

  template <class Real>
  SPALL_INLINE MaskOf<Real> fall_on(const Stream<Real>& stream, const float* table) const {
    const auto* next = reinterpret_cast<const Suspicion*>(table + offset);
    const Suspicion* end = next + count;
    auto suspects = no_lanes<Real>();
    while (next != end) {
      const u32 block = next->block;
      const auto bits = stream.block(kInputs, block);
      SPALL_NO_UNROLL
      for (; next != end && next->block == block; ++next) {
        const auto held = next->span.holds(bits);
        const auto both = next->also.count == 0 ? held : held && next->also.holds(bits);
        suspects = suspects || both;
      }
    }
    return suspects;
  }
};

}  // namespace spall::kernel
