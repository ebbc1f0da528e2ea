// A path's random words: a function of the seed and the path's index alone.
#pragma once

#include <new>

#include "kernels/random/philox.h"

namespace spall::kernel {

/// The third word of the counter. The low byte names a use; the rest numbers its instances, and
/// the top half the attempts of a rejection sampler.
enum Purpose : u32 { kInputs, kEvents, kGrowth, kBridge, kImportance, kNoise, kRefinement = 0x80 };

SPALL_INLINE constexpr u32 instance(Purpose purpose, u32 number) { return purpose | number << 8; }
SPALL_INLINE constexpr u32 attempt(u32 purpose, u32 number) { return purpose | number << 16; }

template <class Real>
struct Stream {
  using Word = WordOf<Real>;
  Word path;      ///< low half of each lane's path index
  u32 path_high;  ///< high half, alike in all lanes
  PhiloxKey key;

  SPALL_INLINE Block<Word> block(u32 purpose, const Word& draw) const {
    return philox(key, path, path_high, purpose, draw);
  }
};

/// Hands out the words of consecutive blocks one by one, as many to each lane. With a lane word for `Draw`,
/// each lane starts at a block of its own.
template <class Real, class Draw = u32>
class WordQueue {
 public:
  using Word = WordOf<Real>;
  SPALL_INLINE WordQueue(const Stream<Real>& stream, u32 purpose, const Draw& first = 0U)
      : first_(first), stream_(&stream), purpose_(purpose) {}

  /// Begins again, with the words of another stream.
  SPALL_INLINE void restart(const Stream<Real>& stream) {
    stream_ = &stream;
    taken_ = 0;
  }

  SPALL_INLINE Word next() {
    // Built in place: an assignment would copy the whole block.
    if (taken_ % 4 == 0) new (&block_) Block<Word>(stream_->block(purpose_, first_ + taken_ / 4));
#ifdef __CUDA_ARCH__
    // An index that varies would move the block from registers to memory.
    const Word word = block_.word[0];
    block_ = {{block_.word[1], block_.word[2], block_.word[3], word}};
    ++taken_;
    return word;
#else
    return block_.word[taken_++ % 4];
#endif
  }

 private:
  Block<Word> block_;
  Draw first_;
  const Stream<Real>* stream_;
  u32 purpose_;
  u32 taken_ = 0;
};

}  // namespace spall::kernel
