// A stationary Gaussian process of zero mean and unit variance, on the time grid.
// Stored runs resume on these very draws. Continuous time has quicker ones, in kernels/passage/.
#pragma once

#include "kernels/passage/smooth.h"
#include "kernels/random/normal.h"
#include "kernels/random/stream.h"

namespace spall::kernel {

struct GaussianProcess {
  /// Exponential correlation: the correlation over a step and over the last, maybe shorter, step.
  float memory, last_memory;
  /// Squared-exponential correlation: lattice points per unit of time. 0 for the exponential kind.
  float lattice_rate;

  /// The value after one more step, with correlation `kept` to the `previous` one.
  template <class Real>
  SPALL_INLINE Real next(const Real& previous, const Real& kept, const Real& time, const Stream<Real>& stream,
                         u32 purpose, const WordOf<Real>& step) const {
    if (lattice_rate > 0.0F) return smoothed_noise(time * lattice_rate, stream, purpose);
    const Real noise = standard_normal<Real>(stream.block(purpose, step).word[0]);
    return fma(kept, previous, sqrt((1.0F - kept) * (1.0F + kept)) * noise);
  }

 private:
  /// White noise under the kernel exp(-2 (lag/time)^2) has the squared-exponential correlation.
  /// Counters give back the noise at any lattice point, so nothing is stored. Sixteen points reach
  /// 2.4 correlation times each way, which leaves an error under 1e-5 in any correlation.
  template <class Real>
  static SPALL_CALL Real smoothed_noise(const Real& place, const Stream<Real>& stream, u32 purpose) {
    const Real first_block = floor(place * 0.25F);
    Real distance = fma(first_block, Real(4.0F), -place) - 5.5F;
    Real sum = 0.0F;
    Real variance = 0.0F;
    SPALL_NO_UNROLL
    for (u32 block = 0; block < 4; ++block) {
      const auto bits = stream.block(purpose, to_word(first_block) + block);
      for (const auto& word : bits.word) {
        const Real weight = exp(distance * distance * (-2.0F / (kLatticeDensity * kLatticeDensity)));
        sum = fma(weight, standard_normal<Real>(word), sum);
        variance = fma(weight, weight, variance);
        distance = distance + 1.0F;
      }
    }
    return sum / sqrt(variance);
  }
};

}  // namespace spall::kernel
