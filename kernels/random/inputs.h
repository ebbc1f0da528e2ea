// The random inputs of a path: independent, correlated, or shifted for importance sampling.
#pragma once

#include "kernels/random/law.h"

namespace spall::kernel {

constexpr u32 kMaxRandomInputs = 256;

/// One input of a model: a constant, or one of the random inputs.
struct Input {
  static constexpr u32 kConstant = ~0U;
  u32 row;  ///< its place among the random inputs
  float constant;
};

/// The random inputs of a job, all in the batch's table.
struct Joint {
  u32 count;
  u32 laws;      ///< offset of `count` laws
  u32 by_score;  ///< whether they are drawn together, through normal scores; else each from one word
  u32 cholesky;  ///< offset of the count x count factor of the scores' correlation
  u32 centres;   ///< equally likely centres of the sampling density, a power of two; 0 for none
  u32 shifts;    ///< offset of the centres x count shifts
};

constexpr u32 kLawFloats = sizeof(Law) / sizeof(float);

/// Draws every random input of a path. One loop serves them all, which keeps the kernels small.
template <class Real>
class InputSampler {
 public:
  /// `room` takes the values. It is indexed at run time, so on a GPU it lives in memory, and as a
  /// member it would take the rest of the sampler there too.
  SPALL_INLINE InputSampler(const Joint& joint, const Stream<Real>& stream, const float* table, Real* room)
      : words_(stream, kInputs), values_(room) {
    const auto* laws = reinterpret_cast<const Law*>(table + joint.laws);
    if (joint.by_score == 0) {
      SPALL_NO_UNROLL
      for (u32 i = 0; i < joint.count; ++i)
        new (room + i) Real(laws[i].from_word<Real>(words_.next(), table));
      return;
    }
    SPALL_NO_UNROLL
    for (u32 i = 0; i < joint.count; ++i) room[i] = standard_normal<Real>(words_.next());
    if (joint.centres != 0) weight_ = shift(joint, stream, table + joint.shifts, room);
    correlate(joint, laws, table, room);
  }

  SPALL_INLINE Real operator[](const Input& input) const {
    return input.row == Input::kConstant ? Real(input.constant) : values_[input.row];
  }

  /// A further word, so that the rest of the last block is not wasted.
  SPALL_INLINE WordOf<Real> word() { return words_.next(); }
  SPALL_INLINE WordQueue<Real>& words() { return words_; }

  /// With centres: the true density of the scores over the density they were drawn from.
  SPALL_INLINE const Real& weight() const { return weight_; }

 private:
  /// Moves the scores to one of the centres, and returns the weight.
  static SPALL_CALL Real shift(const Joint& joint, const Stream<Real>& stream, const float* shifts,
                               Real* scores) {
    const auto centre = stream.block(instance(kInputs, 1), 0U).word[0] & (joint.centres - 1);
    const auto chosen = to_word(to_real(centre) * static_cast<float>(joint.count));
    SPALL_NO_UNROLL
    for (u32 i = 0; i < joint.count; ++i) scores[i] = scores[i] + gather(shifts + i, chosen);
    Real sum = 0.0F;
    SPALL_NO_UNROLL
    for (u32 other = 0; other < joint.centres; ++other) {
      Real log_ratio = 0.0F;
      SPALL_NO_UNROLL
      for (u32 i = 0; i < joint.count; ++i, ++shifts)
        log_ratio = fma(scores[i] - 0.5F * *shifts, Real(*shifts), log_ratio);
      sum = sum + exp(min(log_ratio, 80.0F));
    }
    return static_cast<float>(joint.centres) / max(sum, 1e-20F);
  }

  /// From independent scores to values, the last first, since each needs the scores before it.
  static SPALL_CALL void correlate(const Joint& joint, const Law* laws, const float* table, Real* room) {
    SPALL_NO_UNROLL
    for (u32 row = joint.count; row-- > 0;) {
      Real score = 0.0F;
      SPALL_NO_UNROLL
      for (u32 i = 0; i <= row; ++i)
        score = fma(room[i], Real(table[joint.cholesky + row * joint.count + i]), score);
      room[row] = laws[row].from_score(score, table);
    }
  }

  WordQueue<Real> words_;
  const Real* values_;
  Real weight_ = 1.0F;
};

}  // namespace spall::kernel
