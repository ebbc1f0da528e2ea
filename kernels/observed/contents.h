// Readings of the chloride content in the concrete.
#pragma once

#include "kernels/process/chloride_ingress.h"

namespace spall::kernel {

struct ContentReading {
  u32 probe;
  float depth_mm;
  float age;  ///< in reference ages
};

struct ContentReadings {
  u32 offset, count;  ///< those of one age stand together

  template <class Real, class Life>
  SPALL_CALL void read(const ChlorideIngress& ingress, const InputSampler<Real>& inputs, Life& life) const {
    if (count == 0) return;
    const Real remaining = 1.0F - min(inputs[ingress.ageing], kMaxAgeing);
    const Real at_reference = 1.0F / sqrt(max(ingress.coefficient_of(inputs, remaining) * 4.0F, kTiny));
    const Real inside = inputs[ingress.initial];
    const Real rise = inputs[ingress.surface] - inside;
    const Real skin = inputs[ingress.convection_mm];

    const auto* readings = reinterpret_cast<const ContentReading*>(life.table() + offset);
    Real inverse_length = 1e18F;
    SPALL_NO_UNROLL
    for (u32 i = 0; i < count; ++i) {
      const ContentReading& reading = readings[i];
      if (reading.age > 0.0F && (i == 0 || reading.age != readings[i - 1].age))
        inverse_length = min(exp(remaining * log(Real(reading.age)) * -0.5F), 1e18F) * at_reference;
      const Real share = erfc(max(reading.depth_mm - skin, 0.0F) * inverse_length);
      life.observe(reading.probe, fma(share, rise, inside));
    }
  }
};

}  // namespace spall::kernel
