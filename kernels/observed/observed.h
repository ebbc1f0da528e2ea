// A model given observations: each life is weighted by their likelihood. See docs/observations.md.
//
// The model offers kInputs and kFurtherScores, the most that a life has of each, and
//
//   void follow(stream, live, inputs, life)              which tells `life` of each probe, and of failure
//
// or, with kScreens,
//
//   Mask follow(stream, live, inputs, life, first_look)  which at a first look returns the lanes that could
//                                                        fail, and otherwise none.
#pragma once

#include "kernels/observed/life.h"
#include "kernels/random/correlated_mixture.h"
#include "kernels/random/inputs.h"

namespace spall::kernel {

/// The weighted sums have two slots after those of the curve.
enum ObservedSlot : u32 {
  kStandingSlot,  ///< the lives that outlast the horizon
  kHeavySlot,     ///< the squares of the heavy weights times kHeavyScale, which show the weights' tail
  kObservedSlots
};
constexpr float kHeavyWeight = 16.0F;
constexpr float kHeavyScale = 0x1p-24F;
/// Weights have a mean of about 1, and are held here.
constexpr float kMostWeight = 0x1p23F;

/// A signed sum in fixed point: what `to_fixed_point` holds, and whole multiples of kCarry on either side.
enum SumCell : u32 { kFineCell, kCarriedUp, kCarriedDown, kSumCells };
constexpr float kCarry = 1024.0F;

/// The moments of an input are summed about a value near its mean, in units near its sd.
struct MomentFrame {
  float centre, inverse_scale;
};

/// All that is alike for every model.
struct Weighing {
  Joint joint;
  u32 probes;  ///< table offset. Those of random inputs come first
  u32 probe_count, input_probes;
  LimitEvidence limit;

  CorrelatedMixture density;
  float log_evidence;  ///< roughly; the weights are divided by it
  float negligible;    ///< as in Mixture
  u32 frames;          ///< table offset
  u32 moment_cells;    ///< two sums for each input
  u32 milestone;       ///< its first slot; 0 if the model has none
  u32 points;          ///< as in Batch
  float end;

  template <class Real, class Tally>
  SPALL_CALL void report(const MaskOf<Real>& mask, const ObservedLife<Real, Tally>& life,
                         const Real& log_weight, const Real* values, Tally& tally) const {
    const Real log_likelihood = life.log_likelihood + limit.log_likelihood(life.steps, tally.table());
    if (density.parts == 0) {
      tally.note(kLogLikelihood, log_likelihood);
      tally.note(kLogCorrection, life.log_correction);
      tally.note(kShortfall, life.shortfall);
      for (u32 i = 0; i < joint.count; ++i) tally.note(kLifeNotes + probe_count + i, values[i]);
      tally.fail(mask, life.steps);
      return;
    }

    // Below this, the square of a weight would be lost.
    constexpr float kLeastLogWeight = -70.0F;
    const Real logarithm = (log_likelihood - log_evidence) + (log_weight + life.log_correction);
    const auto counts =
        mask && limit.allows(life.steps) && life.shortfall == 0.0F && logarithm > kLeastLogWeight;
    if (!any(counts)) return;
    const Real weight = select(counts, min(exp(logarithm), kMostWeight), 0.0F);
    tally.weigh(counts, select(life.steps <= end, step_cell(life.steps, points), points + kStandingSlot),
                weight);
    if (milestone != 0) tally.pass(milestone, counts, life.milestone_steps, weight);
    if (const auto heavy = weight > kHeavyWeight; seldom(heavy))
      tally.weigh(heavy, WordOf<Real>(points + kHeavySlot), weight * weight * kHeavyScale);
    life.release_counts(counts && weight >= negligible);

    const auto* frame = reinterpret_cast<const MomentFrame*>(tally.table() + frames);
    tally.count(moment_cells, counts);
    SPALL_NO_UNROLL
    for (u32 i = 0; i < joint.count; ++i) {
      const Real offset = clamp((values[i] - frame[i].centre) * frame[i].inverse_scale, -1e6F, 1e6F);
      add_to_sum(moment_cells + 1 + 2 * i * kSumCells, counts, weight * offset, tally);
      add_to_sum(moment_cells + 1 + (2 * i + 1) * kSumCells, counts, weight * offset * offset, tally);
    }
  }

 private:
  template <class Real, class Tally>
  static SPALL_CALL void add_to_sum(u32 cell, const MaskOf<Real>& mask, const Real& term, Tally& tally) {
    const Real held = clamp(term, -1e12F, 1e12F);
    const Real carried = floor(fma(held, Real(1 / kCarry), Real(0.5F)));
    tally.sum(cell + kFineCell, mask, to_fixed_point(fma(carried, Real(-kCarry), held)));
    if (!seldom(abs(carried) > 0.0F)) return;
    tally.sum(cell + kCarriedUp, mask, to_word(max(carried, 0.0F)));
    tally.sum(cell + kCarriedDown, mask, to_word(max(-carried, 0.0F)));
  }
};

template <class Model>
struct Observed {
  static constexpr bool kIsLarge = true;
  static constexpr bool kScreens = Screening<Model>;

  Model model;
  Weighing weighing;

  template <class Real, class Tally>
  SPALL_INLINE MaskOf<Real> screen(const Stream<Real>& stream, const MaskOf<Real>& live, Tally& tally) const {
    return take(stream, live, tally, true);
  }

  template <class Real, class Tally>
  SPALL_INLINE void run(const Stream<Real>& stream, const MaskOf<Real>& live, Tally& tally) const {
    take(stream, live, tally, false);
  }

 private:
  /// Reports the lives that it finishes, and returns the others.
  template <class Real, class Tally>
  SPALL_CALL MaskOf<Real> take(const Stream<Real>& stream, const MaskOf<Real>& live, Tally& tally,
                               [[maybe_unused]] bool first_look) const {
    constexpr u32 kScores = Model::kInputs + Model::kFurtherScores;
    static_assert(kScores <= kMaxLifeScores);
    Real scores[kScores];
    Real room[kScores];
    Real log_weight = 0.0F;
    if (const auto* given = tally.given_scores()) {
      for (u32 i = 0; i < weighing.density.scores; ++i) scores[i] = given[i];
    } else {
      log_weight = weighing.density.draw(stream, scores, room, tally.table());
    }

    const auto* probes = reinterpret_cast<const Probe*>(tally.table() + weighing.probes);
    ObservedLife<Real, Tally> life(tally, probes, scores, weighing.joint.scores);
    InputSampler<Real> inputs(weighing.joint, stream, life, room);
    SPALL_NO_UNROLL
    for (u32 i = 0; i < weighing.input_probes; ++i) life.observe(i, room[probes[i].row]);

    auto open = no_lanes<Real>();
    if constexpr (kScreens) {
      open = model.follow(stream, live, inputs, life, first_look);
    } else {
      model.follow(stream, live, inputs, life);
    }
    weighing.report(live && !open, life, log_weight, room, tally);
    return open;
  }
};

/// A kernel of which only the inputs and the failure can be observed.
template <class Kernel, u32 inputs>
struct Unread {
  static constexpr u32 kInputs = inputs;
  static constexpr u32 kFurtherScores = 0;

  Kernel kernel;

  template <class Real, class Life>
  SPALL_INLINE void follow(const Stream<Real>& stream, const MaskOf<Real>& live,
                           const InputSampler<Real>& /*inputs*/, Life& life) const {
    kernel.run(stream, live, life);
  }
};

}  // namespace spall::kernel
