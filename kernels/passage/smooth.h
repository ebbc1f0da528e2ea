// The Gaussian process of squared-exponential correlation, at any time.
//
// It is white noise on a lattice, under the kernel exp(-2 (lag/time)^2). A life is swept in panels of two
// lattice cells. Each noise is drawn once, into a ring that holds the twelve that reach the panel. Those left
// out weigh under 5e-5.
#pragma once

#include "kernels/formula/bounds.h"
#include "kernels/passage/clock.h"
#include "kernels/random/normal.h"
#include "kernels/random/uniform.h"

namespace spall::kernel {

/// Lattice points to a correlation time.
constexpr float kLatticeDensity = 2.5F;

/// The noise of one life.
template <class Real>
struct Lattice {
  static constexpr u32 kRing = 16;
  Real ring[kRing];
  Real largest_in_ring;
  /// Screening draws first the noise that is largest in size: its two-sided tail probability, and its index.
  Real least_tail, place;
  u32 panel;
};

struct SmoothProcess {
  float mean, sd;
  float cells_per_tick;
  u32 panel_ticks;
  float noises;  ///< in a life

  /// The noises that reach a panel, from the index of twice its number.
  static constexpr u32 kReaching = 12;

  /// The one that a sweep is in when it comes to this tick.
  SPALL_INLINE u32 panel_of(u32 tick) const { return tick == 0 ? 0 : (tick - 1) / panel_ticks; }

  /// The last block of four noises that a panel needs.
  static SPALL_INLINE u32 last_block(u32 panel) { return (panel + 5) / 2; }
  static SPALL_INLINE float noises_in(u32 panels) {
    return static_cast<float>(4 * (last_block(panels - 1) + 1));
  }

  template <class Real>
  SPALL_INLINE void draw_largest(Lattice<Real>& lattice, const Real& exponential, const Real& u) const {
    lattice.least_tail = max(-expm1(exponential * (-1.0F / noises)), kTiny);
    lattice.place = min(floor(u * noises), noises - 1.0F);
  }

  template <class Real>
  SPALL_INLINE void leave_largest_open(Lattice<Real>& lattice) const {
    lattice.least_tail = 0.0F;
    lattice.place = -1.0F;
  }

  /// Given the largest noise.
  template <class Real>
  SPALL_INLINE Bounds<Real> range_in_life(const Lattice<Real>& lattice) const {
    const Real most = normal_from_tail(lattice.least_tail * 0.5F) * (kSumOfWeights * sd);
    return {mean - most, mean + most};
  }

  /// Panels are entered in order, from 0.
  template <class Real>
  SPALL_SHARED void enter(u32 panel, Lattice<Real>& lattice, const Stream<Real>& stream, u32 purpose) const {
    lattice.panel = panel;
    if (panel > 0 && panel % 2 == 0) return;
    SPALL_NO_UNROLL
    for (u32 block = panel == 0 ? 0 : last_block(panel); block <= last_block(panel); ++block) {
      const auto bits = stream.block(purpose, block);
      SPALL_NO_UNROLL
      for (u32 i = 0; i < 4; ++i)
        lattice.ring[(4 * block + i) % Lattice<Real>::kRing] = noise(lattice, 4 * block + i, bits.word[i]);
    }
    Real largest = 0.0F;
    SPALL_NO_UNROLL
    for (u32 i = 0; i < (panel == 0 ? kReaching : Lattice<Real>::kRing); ++i)
      largest = max(largest, abs(lattice.ring[i]));
    lattice.largest_in_ring = largest;
  }

  /// At a time in the current panel. For a `Tick` that all lanes share, the weights are worked out once.
  template <class Real, class Tick>
  SPALL_SHARED Real value(const Lattice<Real>& lattice, const Tick& at) const {
    using Weight = decltype(to_real(at));
    constexpr float kSharpness = 2 / (kLatticeDensity * kLatticeDensity);
    const Weight cells =
        clamp(ticks_between(Tick(lattice.panel * panel_ticks), at) * cells_per_tick, 0.0F, 2.0F);
    const Weight distance = cells + 4.5F;
    // Each weight is the one before times a ratio, and each ratio the one before times exp(-2 kSharpness).
    Weight weight = in_place::exp_within(distance * distance * -kSharpness) * kPeakWeight;
    Weight ratio = in_place::exp_within(fma(distance, Weight(2 * kSharpness), Weight(-kSharpness)));
    Real sum = 0.0F;
    SPALL_NO_UNROLL
    for (u32 i = 0; i < kReaching; ++i) {
      sum = fma(lattice.ring[(2 * lattice.panel + i) % Lattice<Real>::kRing], Real(weight), sum);
      weight = weight * ratio;
      ratio = ratio * 0.527292424F;
    }
    return fma(sum, Real(sd), Real(mean));
  }

  /// A curve leaves its chord by at most its curvature times an eighth of the squared length.
  template <class Real>
  SPALL_INLINE Bounds<Real> range(const Lattice<Real>& lattice, const Real& from, const Real& to,
                                  const Real& ticks) const {
    const Real cells = ticks * cells_per_tick;
    const Real bulge = cells * cells * lattice.largest_in_ring * (kSumOfCurvatures / 8 * sd);
    return {min(from, to) - bulge, max(from, to) + bulge};
  }

 private:
  /// It gives a variance of 1, to 1e-6.
  static constexpr float kPeakWeight = 0.671827111F;
  /// The most that the weights, and the sizes of their second derivatives, add up to; rounded up.
  static constexpr float kSumOfWeights = 2.107F;
  static constexpr float kSumOfCurvatures = 1.34F;

  /// A normal variate that is no larger in size than the largest.
  template <class Real>
  static SPALL_INLINE Real noise(const Lattice<Real>& lattice, u32 index, const WordOf<Real>& word) {
    const Real lesser = fma(uniform<Real>(word << 1), 1.0F - lattice.least_tail, lattice.least_tail);
    const Real tail = select(lattice.place == static_cast<float>(index), lattice.least_tail, lesser);
    return from_bits(to_bits(normal_from_tail(tail * 0.5F)) ^ (word & 0x80000000U));
  }
};

}  // namespace spall::kernel
