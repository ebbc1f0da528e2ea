// Readings of the names of a limit-state job.
#pragma once

#include "kernels/formula/program.h"

namespace spall::kernel {

struct FormulaReading {
  u32 probe;
  u32 knot;  ///< at which the processes are to be in their slots; 0 if it needs none
  float time;
  Formula formula;
};

struct FormulaReadings {
  u32 offset, count;  ///< in the order of their knots

  SPALL_INLINE const FormulaReading& at(u32 place, const float* table) const {
    return reinterpret_cast<const FormulaReading*>(table + offset)[place];
  }

  /// It uses the working slots, so a margin is prepared after it.
  template <class Real, class Life>
  SPALL_CALL void read(u32 place, const ValueSlots<Real>& slots, Life& life) const {
    const FormulaReading& reading = at(place, life.table());
    slots.write(kTimeSlot, reading.time);
    reading.formula.once.run(slots, life.table());
    life.observe(reading.probe, reading.formula.margin(slots, life.table()));
  }
};

/// Puts the random variables into their slots.
template <class Real>
SPALL_INLINE void copy_variables(const InputSampler<Real>& inputs, u32 count, Real* variables) {
  SPALL_NO_UNROLL
  for (u32 row = 0; row < count; ++row) variables[row] = inputs[{row, 0.0F}];
}

}  // namespace spall::kernel
