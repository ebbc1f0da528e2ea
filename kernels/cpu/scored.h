// Runs the lives of a Scoring.
#pragma once

#include "kernels/cpu/tally.h"
#include "kernels/random/inputs.h"

namespace spall::kernel::SPALL_TARGET {

static_assert(kScoringBlock % kLanes == 0);

/// The scores of the lives from `begun` on, which are also written out, with their weights.
SPALL_CALL inline void choose_scores(const Batch& batch, u32 begun, Floats* scores) {
  const Scoring& scoring = *batch.scoring;
  const Stream<Floats> stream{count_from(batch.first + begun), batch.path_high, batch.key};
  WordQueue<Floats> words(stream, kImportance);
  for (u32 i = 0; i < scoring.scores; ++i)
    scores[i] = scoring.step[i] != 0.0F ? standard_normal<Floats>(words.next()) : Floats(0.0F);
  Floats weight = 1.0F;
  if (scoring.mixture.parts > 0)
    weight = scoring.mixture.draw(words.next(), scoring.scores, scores, scoring.mixture_table);
  store_floats(weight, scoring.weights + begun);

  for (u32 i = 0; i < scoring.scores; ++i) {
    const std::size_t place = std::size_t{i} * scoring.stride + begun;
    scores[i] = scores[i] * scoring.step[i];
    if (scoring.keep[i] != 0.0F)
      scores[i] = fma(load_floats(scoring.from + place), Floats(scoring.keep[i]), scores[i]);
    store_floats(scores[i], scoring.to + place);
  }
}

template <class Kernel>
void run_scored(const Kernel& kernel, const Batch& batch) {
  // The fresh scores change with the batch, and the rest of a life only with its entry in `lives`.
  Stream<Floats> stream{0U, 0, batch.key};
  Words place = 0U;
  Floats scores[kMaxLifeScores];
  Tally tally(batch, place);
  for (u32 begun = 0; begun < batch.count && !tally.abandoned(); begun += kLanes) {
    choose_scores(batch, begun, scores);
    if (!batch.scoring->runs) continue;
    place = count_from(batch.first + begun);
    stream.path = load(batch.scoring->lives + begun);
    tally.give(scores, begun);
    kernel.run(stream, first_lanes(batch.count - begun), tally);
  }
}

}  // namespace spall::kernel::SPALL_TARGET
