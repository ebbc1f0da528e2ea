// Lives whose normal scores the host chooses, and whose outcomes it gets back one by one: for the pilot that
// tunes importance sampling, and for Sobol indices. Only the CPU runs them.
#pragma once

#include "kernels/random/mixture.h"
#include "kernels/random/stream.h"

namespace spall::kernel {

/// What a life draws beside its scores comes from the stream of its path, in an order that may depend on its
/// inputs. Kept apart, each process has a stream of its own and a path that depends on that alone, so it can
/// stay as it is while other inputs are drawn again.
struct Separation {
  u32 keeps_apart;
  u32 redrawn;  ///< a bit for each process that takes a second stream

  SPALL_INLINE bool apart() const {
#ifdef __CUDA_ARCH__
    return false;
#else
    return keeps_apart != 0;
#endif
  }

  template <class Real>
  SPALL_INLINE Stream<Real> stream_of(u32 process, const Stream<Real>& stream) const {
    const u32 offset = apart() ? 1 + 2 * process + (redrawn >> process & 1) : 0;
    return {stream.path, stream.path_high + offset, stream.key};
  }
};

/// Arrays have a value for each life, and room for a multiple of this many, which every target's lanes
/// divide.
constexpr u32 kScoringBlock = 192;

/// With those that observations add.
constexpr u32 kMaxLifeScores = 816;

/// Each score of a life is keep x `from` + step x a fresh one. The batch's paths give the fresh scores, and
/// `lives` the paths that all else is drawn by.
struct Scoring {
  u32 scores;
  u32 stride;  ///< from one score's array to the next, in `from` and `to`
  const float* from;
  const float* keep;  ///< this and `step` have a value for each score
  const float* step;
  Mixture mixture;  ///< of the fresh scores
  const float* mixture_table;
  const u32* lives;
  Separation separation;
  bool wants_times, wants_margins;

  float* to;
  float* weights;  ///< of the fresh scores
  /// How near each life came to failing, before it did: positive, and lower the nearer.
  float* margins;
  float* notes;  ///< `note_count` arrays, `stride` apart
  u32 note_count;
  bool runs;  ///< or only chooses the scores
};

/// The part of a tally that concerns scored lives, for those that run none.
struct Unscored {
  SPALL_INLINE static const float* given_scores() { return nullptr; }
  SPALL_INLINE static Separation separation() { return {0, 0}; }
  SPALL_INLINE static bool wants_margins() { return false; }
  template <class Real>
  SPALL_INLINE static void note_margin(const Real& /*margin*/) {}
  template <class Real>
  SPALL_INLINE static void note(u32 /*number*/, const Real& /*value*/) {}
};

}  // namespace spall::kernel
