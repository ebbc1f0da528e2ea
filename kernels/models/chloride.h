// The chloride model: a life ends when corrosion starts.
#pragma once

#include "kernels/batch.h"
#include "kernels/process/chloride_ingress.h"

namespace spall::kernel {

struct ChlorideKernel {
  Joint joint;
  ChlorideIngress ingress;
  float reference_age_steps;

  template <class Real, class Tally>
  SPALL_INLINE void run(const Stream<Real>& stream, const MaskOf<Real>& live, Tally& tally) const {
    Real room[ChlorideIngress::kInputs];
    InputSampler<Real> inputs(joint, stream, tally, room);
    const Real steps = ingress.initiation_time(inputs, live, tally) * reference_age_steps;
    if (tally.wants_margins()) tally.note_margin(ingress.lack_at_surface(inputs));
    inputs.report(live, steps, tally);
  }
};

SPALL_KERNEL(ChlorideKernel);

}  // namespace spall::kernel
