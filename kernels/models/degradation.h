// The degradation model: the sum of the passage times of up to two stages.
#pragma once

#include "kernels/observed/degradation.h"
#include "kernels/process/degradation_stage.h"

namespace spall::kernel {

struct DegradationKernel {
  enum Channel : u32 { kInitiation, kPropagation, kFailureLevel };

  Joint joint;
  Stage initiation, propagation;
  float switch_level;
  Input failure_level;
  float steps_per_time;

  template <class Real, class Tally>
  SPALL_INLINE void run(const Stream<Real>& stream, const MaskOf<Real>& live, Tally& tally) const {
    Real room[3];
    InputSampler<Real> inputs(joint, stream, tally, room);
    const auto first_word = inputs.word();
    const auto second_word = inputs.word();
    const Real level = inputs[failure_level];
    const Real* scores = inputs.of_processes();  // that of the second stage first
    const Real first = initiation.kind == Stage::kNone
                           ? Real(0.0F)
                           : initiation.duration(Real(switch_level), first_word,
                                                 scores != nullptr ? scores + 1 : nullptr, tally.table());
    const Real second = propagation.duration(level, second_word, scores, tally.table());
    tally.trace(kInitiation, live, Real(0.0F), first);
    tally.trace(kPropagation, live, Real(0.0F), second);
    tally.trace(kFailureLevel, live, Real(0.0F), level);
    inputs.report(live, (first + second) * steps_per_time, tally);
  }
};

SPALL_KERNEL(DegradationKernel);
SPALL_KERNEL(Observed<ObservedDegradation>);

}  // namespace spall::kernel
