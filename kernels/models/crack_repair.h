// The crack-repair model: an autoregressive crack that lets chloride in until it is repaired.
#pragma once

#include "kernels/observed/observed.h"
#include "kernels/random/inputs.h"

namespace spall::kernel {

constexpr u32 kMaxCrackOrder = 8;

/// A width or a loss this close to its threshold, in relative terms, is on it. Otherwise rounding
/// would decide whether four steps of 0.025 reach 0.1.
constexpr float kTie = 1e-6F;

/// 1 uA/cm2 takes 0.0115 mm a year from the radius, and so this over the diameter from the section.
constexpr double kSectionLossMm = 0.046;

struct CrackRepairKernel {
  enum Slot : u32 {
    kIntercept,
    kScatter,
    kOpenWidth,
    kWidthLimit,
    kCover,
    kSurfaceGrowth,
    kCritical,
    kSealedDiffusion,
    kOpenDiffusion,
    kDiameter,
    kSealedCurrent,
    kOpenCurrent,
    kLossLimit,
    kInputCount
  };
  enum Channel : u32 { kWidth, kChloride, kSection, kChannels };

  Joint joint;
  Input given[kInputCount];
  u32 order;
  float coefficients[kMaxCrackOrder], history[kMaxCrackOrder];
  u32 steps;
  u32 cycle;  ///< steps between repairs; 0 for none
  float step_years;
  u32 limits_width;  ///< else the section loss is limited
  u32 channels;      ///< how many are reported; with none, nor is the share in violation
  u32 instant_cells, mean_cells[kChannels];
  float inverse_size[kChannels];
  /// Where all lives share the ingress, the chloride depends on the steps so far and on how many were open.
  u32 has_contents;
  u32 contents;  ///< table offset of their rows: 2 values for the first step, 3 for the next, ...

  template <class Real, class Tally>
  SPALL_INLINE void run(const Stream<Real>& stream, const MaskOf<Real>& live, Tally& tally) const {
    Real room[kInputCount];
    InputSampler<Real> inputs(joint, stream, tally, room);
    Real own[kInputCount];
    SPALL_UNROLL
    for (u32 i = 0; i < kInputCount; ++i) own[i] = inputs[given[i]];
    const Real open_width = fma(abs(own[kOpenWidth]), Real(-kTie), own[kOpenWidth]);
    const Real limit = limits_width != 0 ? own[kWidthLimit] * (1 + kTie) : own[kLossLimit] * (1 - kTie);
    const Real loss_per_current =
        static_cast<float>(kSectionLossMm) * step_years / max(own[kDiameter], 1e-6F);
    const Real half_cover = max(own[kCover], 0.0F) * 0.5F;

    Real widths[kMaxCrackOrder];
    SPALL_UNROLL
    for (u32 i = 0; i < kMaxCrackOrder; ++i) widths[i] = history[i];
    Real dose = 0.0F, open_steps = 0.0F, sealed_steps = 0.0F, failure_step = 0.0F;
    auto corroding = no_lanes<Real>();
    auto standing = live;
    Real least = kHuge;
    const Stream<Real> of_crack = tally.separation().stream_of(0, stream);
    WordQueue<Real> noise(of_crack, kEvents);
    for (u32 n = 0, since_repair = 1; n < steps; ++n, ++since_repair) {
      const Real width =
          next_width(fma(standard_normal<Real>(noise.next()), own[kScatter], own[kIntercept]), widths);
      const auto open = width >= open_width;
      open_steps = open_steps + select(corroding && open, 1.0F, 0.0F);
      sealed_steps = sealed_steps + select(corroding && !open, 1.0F, 0.0F);
      const Real loss =
          fma(open_steps, own[kOpenCurrent], sealed_steps * own[kSealedCurrent]) * loss_per_current;

      const auto step = static_cast<float>(n + 1);
      Real chloride;
      if (has_contents != 0) {
        dose = dose + select(open, 1.0F, 0.0F);  // in open steps
        chloride = gather(tally.table() + contents + n * (n + 3) / 2, to_word(dose));
      } else {
        dose =
            fma(max(select(open, own[kOpenDiffusion], own[kSealedDiffusion]), 0.0F), Real(step_years), dose);
        chloride = own[kSurfaceGrowth] * (step * step_years) * share_of_surface(half_cover, dose);
      }
      corroding = corroding || chloride >= own[kCritical];

      const auto violated = limits_width != 0 ? width > limit : loss >= limit;
      failure_step = select(standing, step, failure_step);
      standing = standing && !violated;
      if (tally.wants_margins()) {
        // Before corrosion starts, no section is lost, and the chloride tells how near that is.
        const Real to_start = select(corroding, 0.0F, 1.0F - chloride / own[kCritical]);
        least =
            select(standing, min(least, limits_width != 0 ? limit - width : limit - loss + to_start), least);
      }
      if (channels > 0) tally.count(instant_cells + n, live && violated);
      report(tally, kWidth, n, live, width);
      report(tally, kChloride, n, live, chloride);
      report(tally, kSection, n, live, max(1.0F - loss, 0.0F));

      if (since_repair == cycle) {
        since_repair = 0;
        SPALL_UNROLL
        for (auto& remembered : widths) remembered = 0.0F;
      }
    }
    tally.note_margin(least);
    inputs.report(live && !standing, failure_step, tally);
  }

  /// Crank's solution under a surface content that rises linearly.
  template <class Real>
  static SPALL_INLINE Real share_of_surface(const Real& half_cover, const Real& dose) {
    const Real z = min(half_cover / sqrt(max(dose, 1e-20F)), 8.0F);
    const Real square = z * z;
    return exp(-square) *
           max(fma(fma(square, Real(2.0F), Real(1.0F)), scaled_erfc(z), z * -1.12837917F), 0.0F);
  }

 private:
  template <class Real>
  SPALL_INLINE Real next_width(Real width, Real (&widths)[kMaxCrackOrder]) const {
    if (order == 1) return widths[0] = clamp(fma(widths[0], Real(coefficients[0]), width), -1e15F, 1e15F);
    SPALL_UNROLL
    for (u32 back = 1; back <= kMaxCrackOrder; ++back) {
      const u32 i = kMaxCrackOrder - back;
      if (i >= order) continue;
      width = fma(widths[i], Real(coefficients[i]), width);
      if (i > 0) widths[i] = widths[i - 1];
    }
    return widths[0] = clamp(width, -1e15F, 1e15F);
  }

  template <class Real, class Tally>
  SPALL_INLINE void report(Tally& tally, u32 channel, u32 n, const MaskOf<Real>& live,
                           const Real& value) const {
    if (channel >= channels) return;
    tally.add(mean_cells[channel] + n, live, value * inverse_size[channel]);
    tally.trace(channel, live, Real(static_cast<float>(n + 1)), value);
  }
};

using ObservedCrackRepair = Unread<CrackRepairKernel, CrackRepairKernel::kInputCount>;

SPALL_KERNEL(CrackRepairKernel);
SPALL_KERNEL(Observed<ObservedCrackRepair>);

}  // namespace spall::kernel
