// The contract between kernels, launchers and the host: a range of paths in, a tally out.
//
// A kernel is a plain struct of parameters with member templates over the lane type. Either
//
//   void run(stream, live, tally)             takes all lanes through a whole life in step, or
//   Mask start(stream, live, state, tally)    begins a life and
//   Mask advance(stream, live, state, tally)  takes it one event further. Both return the lanes
//                                             that go on; the launcher refills the others.
//
// Beside `run` it may have
//
//   Mask screen(stream, live, tally)          which returns the lanes that could fail. Only those are run.
//
// One whose registers would spill on a GPU has a member `kIsLarge`.
//
// A lane's outcome must not depend on the other lanes. The tally offers
//
//   table()                            the plan's constants, such as tabulated quantiles
//   fail(mask, steps)                  failure at this time, in steps; counted if within the horizon
//   fail(mask, steps, weight)          the same for a weighted path
//   pass(first, mask, steps)           a milestone on the way to failure, in the cells from `first` on
//   pass(first, mask, steps, weight)   the same for a weighted path, in the slots from there
//   weigh(mask, slot, weight)          a weight for the sums of any slot, where a step has that of its cell
//   count(cell, mask)                  one more in a cell of the model's own
//   add(cell, mask, value)             towards a mean; an unscreened `run` only, with every lane taking part
//   sum(cell, mask, word)              a word below 2^30, from any kernel
//   abandoned()                        whether the host has given up the batch; a long `run` then ends
//   trace(channel, mask, time, value)  a point on a sampled trajectory
//   wants_times()                      whether the times of failure are kept, and not only their steps
//   wants_every_step()                 whether a trace needs a point at each; only where Tally::kTraces
//
// and for the lives of a Scoring, which go through `run`
//
//   given_scores()                     their scores, which InputSampler takes; null for any other life
//   separation()                       the stream of each process
//   wants_margins()                    whether to find how near each came to failing
//   note_margin(margin)                that figure
//   note(number, value)                any other, if the Scoring has room for it
#pragma once

#include "kernels/lanes/elementary.h"
#include "kernels/random/suspects.h"
#include "kernels/scoring.h"

namespace spall::kernel {

/// Receives the traced points of a path. Only the scalar launcher traces.
struct TraceSink {
  void (*record)(void* context, u32 channel, float time, float value);
  void* context;
  bool every_step;
};

struct Batch {
  PhiloxKey key;
  u32 path_high;  ///< a batch never crosses a multiple of 2^32 paths
  u32 first;
  u32 count;
  u32 points;        ///< cells [0, points) count the failures at time 0 and in each time step
  float end;         ///< the horizon, in steps
  u32 weight_cells;  ///< first cell of the weighted sums
  const float* table;
  u64* cells;
  float* failure_steps;  ///< optional: receives the failure time of path first + i at [i]
  TraceSink trace;
  const bool* abandoned;   ///< another thread may set it; the cells are then of no use. CPU only
  const Scoring* scoring;  ///< optional, with `failure_steps`. CPU only
  Suspicions suspicions;

  /// A life that cannot fail within the horizon still has a time to record, or a trace.
  SPALL_INLINE bool runs_only_suspects() const {
    return suspicions.count > 0 && failure_steps == nullptr && trace.record == nullptr;
  }
};

/// So that no cell can overflow within a batch.
constexpr u32 kMaxBatch = 1U << 24;

/// Means are summed in fixed point, since integer sums do not depend on their order. A value is
/// given in units of its typical size, kept to 2^-19 of that, and limited to 1024 times it.
constexpr float kMeanUnit = 0x1p19F;
constexpr u32 kMeanZero = 1U << 29;

template <class Real>
SPALL_INLINE WordOf<Real> to_fixed_point(const Real& value) {
  return to_word(floor(fma(clamp(value, -1023.0F, 1023.0F), Real(kMeanUnit), Real(0.5F)))) + kMeanZero;
}

/// Weights are summed exactly too: a float is an integer times a power of two, and goes to the cell
/// for its range of exponents. Each point has kExponentCells for weights and as many for squares.
constexpr u32 kExponentCells = 16;
constexpr u32 kExponentsPerCell = 16;
/// Weights are scaled by this first, so that the square of 1e-30 is still a normal number.
constexpr float kWeightScale = 0x1p40F;

struct ExactTerm {
  u32 cell;
  u64 amount;
};

/// x = amount x 2^(16 cell - 150), for x >= 0. Subnormal numbers count as 0.
SPALL_INLINE ExactTerm exact_term(float x) {
  const u32 exponent = to_bits(x) >> 23 & 0xffU;
  const u64 mantissa = exponent == 0 ? 0 : (to_bits(x) & 0x7fffffU) | 0x800000U;
  return {exponent / kExponentsPerCell, mantissa << exponent % kExponentsPerCell};
}

template <class Real>
SPALL_INLINE Real scaled_weight(const Real& weight) {
  return clamp(weight * kWeightScale, 0.0F, 0x1p63F);
}

/// The cell of a failure at this time: cell 0 holds time 0, and cell j holds (j - 1, j].
template <class Real>
SPALL_INLINE WordOf<Real> step_cell(const Real& steps, u32 points) {
  return to_word(clamp(ceil(steps), 0.0F, static_cast<float>(points - 1)));
}

/// The tally for starting a path a second time, which must leave no mark.
struct MutedTally : Unscored {
  const float* constants;

  SPALL_INLINE explicit MutedTally(const float* table) : constants(table) {}

  SPALL_INLINE const float* table() const { return constants; }
  template <class... Ignored>
  SPALL_INLINE void fail(const Ignored&... /*ignored*/) const {}
  template <class... Ignored>
  SPALL_INLINE void count(const Ignored&... /*ignored*/) const {}
  template <class... Ignored>
  SPALL_INLINE void trace(const Ignored&... /*ignored*/) const {}
};

/// Whether the kernel works event by event, through `start` and `advance`.
template <class Kernel>
concept EventDriven = requires {
  typename Kernel::template State<float>;
};

/// Whether the kernel sorts out, through `screen`, the lives that need no `run`.
template <class Kernel>
concept Screening = Kernel::kScreens;

/// Whether only some lives go on from a first look at each.
template <class Kernel>
concept InTwoStages = EventDriven<Kernel> || Screening<Kernel>;

/// That first look.
template <InTwoStages Kernel, class Stream, class Mask, class Tally>
SPALL_INLINE Mask goes_on(const Kernel& kernel, const Stream& stream, const Mask& live, Tally& tally) {
  if constexpr (Screening<Kernel>) {
    return kernel.screen(stream, live, tally);
  } else {
    typename Kernel::template State<decltype(to_real(stream.path))> state;
    return kernel.start(stream, live, state, tally);
  }
}

enum class Target { scalar, avx2, avx512, neon, cuda };

/// Adds the outcomes of a batch to its cells. Defined once per target, by the launchers. For CUDA
/// the batch's pointers are device pointers, and `queue` is room for 1 + count words there.
/// Returns the paths that the target runs at once, which a batch of none just asks for.
template <Target target, class Kernel>
u32 launch(const Kernel& kernel, const Batch& batch, u32* queue);

}  // namespace spall::kernel

/// Ends the header of a kernel. The build compiles that header after each launcher, which turns
/// this line into the kernel's code for the launcher's target.
#ifdef SPALL_TARGET
#define SPALL_KERNEL(Kernel) \
  template u32 launch<Target::SPALL_TARGET, Kernel>(const Kernel&, const Batch&, u32*)
#else
#define SPALL_KERNEL(Kernel) static_assert(sizeof(Kernel) < 3500, "too large for a CUDA kernel's parameters")
#endif
