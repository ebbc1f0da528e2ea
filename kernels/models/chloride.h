// The chloride model: a life ends when corrosion starts.
#pragma once

#include "kernels/observed/contents.h"
#include "kernels/observed/observed.h"

namespace spall::kernel {

struct ChlorideKernel {
  Joint joint;
  ChlorideIngress ingress;
  float reference_age_steps;

  template <class Real, class Tally>
  SPALL_INLINE void run(const Stream<Real>& stream, const MaskOf<Real>& live, Tally& tally) const {
    Real room[ChlorideIngress::kInputs];
    const InputSampler<Real> inputs(joint, stream, tally, room);
    finish(inputs, live, tally);
  }

  template <class Real, class Tally>
  SPALL_INLINE void finish(const InputSampler<Real>& inputs, const MaskOf<Real>& live, Tally& tally) const {
    const Real steps = ingress.initiation_time(inputs, live, tally) * reference_age_steps;
    if (tally.wants_margins()) tally.note_margin(ingress.lack_at_surface(inputs));
    inputs.report(live, steps, tally);
  }
};

struct ObservedChloride {
  static constexpr u32 kInputs = ChlorideIngress::kInputs;
  static constexpr u32 kFurtherScores = 0;

  ChlorideKernel kernel;
  ContentReadings contents;

  template <class Real, class Life>
  SPALL_INLINE void follow(const Stream<Real>& /*stream*/, const MaskOf<Real>& live,
                           const InputSampler<Real>& inputs, Life& life) const {
    contents.read(kernel.ingress, inputs, life);
    kernel.finish(inputs, live, life);
  }
};

SPALL_KERNEL(ChlorideKernel);
SPALL_KERNEL(Observed<ObservedChloride>);

}  // namespace spall::kernel
