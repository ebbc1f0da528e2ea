// The first draws of each process, which are those that screening needs, from normal scores. So importance
// sampling can shift them as it does a variable.
#pragma once

#include "kernels/passage/paths.h"

namespace spall::kernel {

/// Pulses: the largest. Sustained: the first value, the last, and the largest between. Gamma: the last value.
/// Diffusion: the last step, and the first value if it is stationary. Smooth: the largest noise.
SPALL_INLINE u32 scores_of(const PathLaw& law) {
  if (law.kind == PathLaw::kIdle) return 0;
  if (law.kind == PathLaw::kSustained) return 3;
  return law.kind == PathLaw::kDiffusion && law.diffusion.decay != 0.0F ? 2 : 1;
}

static_assert(3 * kMaxProcesses <= kMaxProcessScores);

/// In place of Paths::begin and Paths::extend, over a whole screened life. `final_values` is the table offset
/// of a law for each process, of which those of gamma processes are used. Unless it `begins` a life, it takes
/// the place of the second alone, from a `start` that is known.
template <class Real>
SPALL_CALL void draw_roots(const PathLaws& laws, u32 final_values, const Real* scores, Paths<Real>& paths,
                           Knot<Real>& start, Knot<Real>& end, WordQueue<Real>& words, const float* table,
                           bool begins = true) {
  if (begins) {
    start.tick = 0U;
    start.time = 0.0F;
  }
  const Span<Real> life = laws.clock.span(start, end);
  SPALL_NO_UNROLL
  for (u32 i = 0; i < laws.count; scores += scores_of(laws.of[i++])) {
    const PathLaw& law = laws.of[i];
    Real* first = start.field + law.field;
    Real* last = end.field + law.field;
    if (begins) first[0] = 0.0F;
    last[0] = kNoArrival;
    paths.turn_to(i, words);
    if (law.kind == PathLaw::kPulses) {
      last[0] = next_tail(Real(0.0F), exponential_at(scores[0]), law.pulses.expected(life));
    } else if (law.kind == PathLaw::kSustained) {
      const SustainedLoad& load = law.sustained;
      if (begins) {
        first[SustainedLoad::kValue] = load.intensity.from_score(scores[0], table);
        first[SustainedLoad::kAge] = 0.0F;
        first[SustainedLoad::kLargest] = kNoArrival;
      }
      load.extend(first, last, life.length, exponential_at(scores[2]), words, table);
      last[SustainedLoad::kValue] = select(last[SustainedLoad::kAge] < life.length,
                                           load.intensity.from_score(scores[1], table), first[0]);
    } else if (law.kind == PathLaw::kGamma) {
      last[0] = first[0] + reinterpret_cast<const Law*>(table + final_values)[i].from_score(scores[0], table);
    } else if (law.kind == PathLaw::kDiffusion) {
      if (begins && scores_of(law) > 1) first[0] = scores[1];
      last[0] = law.diffusion.extend(first[0], life.length, scores[0]);
    } else if (begins && law.kind == PathLaw::kSmooth) {
      law.smooth.draw_largest(paths.lattice(i), exponential_at(scores[0]), uniform<Real>(words.next()));
    }
  }
}

}  // namespace spall::kernel
