// The crack-corrosion model: two gamma processes, each driven by the state of both.
#pragma once

#include "kernels/observed/observed.h"
#include "kernels/random/gamma.h"
#include "kernels/random/inputs.h"

namespace spall::kernel {

struct CrackCorrosionKernel {
  enum Parameter : u32 {
    kPeak,
    kSpread,
    kCrackCoupling,
    kCurrentBase,
    kCurrentScale,
    kDamping,
    kCurrentCoupling,
    kCrackBase,
    kCrackScale,
    kParameters
  };
  enum Channel : u32 { kCrack, kCurrent };
  /// For a Separation, the channels are two processes, and this is the third.
  static constexpr u32 kVariability = 2;

  Joint joint;
  Input parameters[kParameters];
  Input initial_crack, initial_current, limit;
  float variability;
  float protection_factor;
  u32 first_protected;  ///< the first interval, from 0, under protection
  u32 intervals;
  float interval, last_interval, end;
  u32 mean_cells[2];  ///< by channel
  float inverse_size[2];
  u32 stop_at_failure;  ///< no means are kept, and failed lives end

  template <class Real, class Tally>
  SPALL_INLINE void run(const Stream<Real>& stream, const MaskOf<Real>& live, Tally& tally) const {
    Real room[kParameters + 3];
    InputSampler<Real> inputs(joint, stream, tally, room);
    const Separation separation = tally.separation();
    const Stream<Real> streams[] = {separation.stream_of(kCrack, stream),
                                    separation.stream_of(kCurrent, stream)};
    Real own[kParameters];
    SPALL_UNROLL
    for (u32 i = 0; i < kParameters; ++i) own[i] = inputs[parameters[i]];
    if (variability > 0.0F) vary(separation.stream_of(kVariability, stream), own);
    const Real narrowness = -1.0F / max(own[kSpread], 1e-20F);
    Real crack = inputs[initial_crack];
    Real current = inputs[initial_current];
    const Real crack_limit = inputs[limit];
    tally.trace(kCrack, live, Real(0.0F), crack);
    tally.trace(kCurrent, live, Real(0.0F), current);

    auto standing = live && crack <= crack_limit;
    Real failure_step = 0.0F;
    Real least = crack_limit - crack;
    for (u32 n = 0; n < intervals; ++n) {
      const float length = n + 1 == intervals ? last_interval : interval;
      const float exposure = n >= first_protected ? length * protection_factor : length;
      auto bits = streams[kCurrent].block(kGrowth, n);
      const Real offset = current - own[kPeak];
      const Real current_shape =
          fma(own[kCrackCoupling], crack, own[kCurrentBase]) * exposure * exp(offset * offset * narrowness);
      const Real current_rise =
          increment(current_shape, own[kCurrentScale], bits, kCurrent, streams[kCurrent], n, live);
      if (separation.apart()) bits = streams[kCrack].block(kGrowth, n);
      const Real crack_shape =
          fma(own[kCurrentCoupling], fma(current_rise, Real(0.5F), current), own[kCrackBase]) * length *
          exp(-own[kDamping] * crack);
      crack = min(crack + increment(crack_shape, own[kCrackScale], bits, kCrack, streams[kCrack], n, live),
                  1e15F);
      current = min(current + current_rise, 1e15F);

      const Real step = min(static_cast<float>(n + 1), end);
      failure_step = select(standing, step, failure_step);
      standing = standing && crack <= crack_limit;
      if (tally.wants_margins()) least = select(standing, crack_limit - crack, least);
      tally.trace(kCrack, live, step, crack);
      tally.trace(kCurrent, live, step, current);
      if (stop_at_failure == 0) {
        tally.add(mean_cells[kCrack] + n, live, crack * inverse_size[kCrack]);
        tally.add(mean_cells[kCurrent] + n, live, current * inverse_size[kCurrent]);
      } else if (!any(standing)) {
        break;
      }
    }
    tally.note_margin(least);
    inputs.report(live && !standing, failure_step, tally);
  }

 private:
  template <class Real>
  SPALL_INLINE void vary(const Stream<Real>& stream, Real (&own)[kParameters]) const {
    WordQueue<Real> words(stream, kNoise);
    SPALL_UNROLL
    for (auto& value : own)
      value = value * fma(uniform<Real>(words.next()), Real(2 * variability), Real(1 - variability));
  }

  template <class Real>
  static SPALL_INLINE Real increment(const Real& shape, const Real& scale, const Block<WordOf<Real>>& bits,
                                     u32 channel, const Stream<Real>& stream, u32 interval,
                                     const MaskOf<Real>& live) {
    const auto* words = bits.word + std::size_t{2} * channel;
    return max(scale, 0.0F) * draw_gamma(clamp(shape, 0.0F, 1e15F), words[0], words[1],
                                         {stream, instance(kGrowth, 1 + channel), interval}, live)
                                  .value();
  }
};

using ObservedCrackCorrosion = Unread<CrackCorrosionKernel, CrackCorrosionKernel::kParameters + 3>;

SPALL_KERNEL(CrackCorrosionKernel);
SPALL_KERNEL(Observed<ObservedCrackCorrosion>);

}  // namespace spall::kernel
