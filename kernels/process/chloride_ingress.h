// The time at which chloride at the bar reaches the critical content.
#pragma once

#include "kernels/random/inputs.h"

namespace spall::kernel {

/// A sampled ageing exponent is held here, as the solution needs it below 1.
constexpr float kMaxAgeing = 1.0F - 0x1p-13F;

struct ChlorideIngress {
  /// Numbered clear of the channels of LoadedMember.
  enum Channel : u32 { kSurface = 3, kInitial, kAgeing, kReach };

  static constexpr u32 kInputs = 9;

  Input cover_mm, surface, critical;
  Input diffusion;  ///< mm2 per reference age
  Input ageing, initial, convection_mm, activation_k, temperature_k;
  float inverse_reference_temperature;  ///< 0 when the temperature plays no part
  u32 integrated;                       ///< whether the coefficient is instantaneous, not apparent
  u32 held_cell;                        ///< counts the paths whose ageing exponent was held

  /// The apparent one at the reference age. `remaining` is 1 less the ageing exponent.
  template <class Real>
  SPALL_INLINE Real coefficient_of(const InputSampler<Real>& inputs, const Real& remaining) const {
    Real coefficient = inputs[diffusion];
    if (integrated != 0) coefficient = coefficient / remaining;
    if (inverse_reference_temperature != 0.0F) {
      const Real activation = inputs[activation_k];
      coefficient =
          coefficient * exp(activation * (inverse_reference_temperature - 1.0F / inputs[temperature_k]));
    }
    return coefficient;
  }

  /// In reference ages, and infinite if corrosion never starts:
  /// [depth^2 / (4 k D erfcinv(ratio)^2)]^(1 / (1 - m)).
  template <class Real, class Tally>
  SPALL_INLINE Real initiation_time(const InputSampler<Real>& inputs, const MaskOf<Real>& live,
                                    Tally& tally) const {
    const Real cover = inputs[cover_mm];
    const Real outside = inputs[surface];
    const Real threshold = inputs[critical];
    const Real exponent = inputs[ageing];
    const Real inside = inputs[initial];
    const Real depth = cover - inputs[convection_mm];
    if (ageing.row != Input::kConstant)
      tally.count(held_cell, live && exponent > kMaxAgeing && inputs.matters());
    const Real remaining = 1.0F - min(exponent, kMaxAgeing);
    const Real coefficient = coefficient_of(inputs, remaining);

    // erfcinv(ratio) is the normal score of ratio/2, over the root of 2.
    const Real score = normal_from_tail(clamp((threshold - inside) / (outside - inside) * 0.5F, kTiny, 0.5F));
    const Real base = depth * depth / (coefficient * 2.0F * (score * score));
    tally.trace(kSurface, live, Real(0.0F), outside);
    tally.trace(kInitial, live, Real(0.0F), inside);
    tally.trace(kAgeing, live, Real(0.0F), 1.0F - remaining);
    // The argument of erfc at the reference age.
    tally.trace(kReach, live, Real(0.0F), max(depth, 0.0F) / sqrt(max(coefficient * 4.0F, kTiny)));
    const float never = from_bits(0x7f800000U);
    Real time = min(exp(log(clamp(base, kTiny, kHuge)) / remaining), 1e30F);
    time = select(coefficient > 0.0F, time, never);
    time = select(depth > 0.0F, time, 0.0F);
    time = select(outside > threshold, time, never);
    return select(threshold > inside, time, 0.0F);
  }

  /// It orders the lives in which corrosion never starts, by how near they come to it.
  template <class Real>
  SPALL_INLINE Real lack_at_surface(const InputSampler<Real>& inputs) const {
    return inputs[critical] - max(inputs[surface], inputs[initial]);
  }
};

}  // namespace spall::kernel
