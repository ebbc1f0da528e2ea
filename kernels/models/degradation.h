// The degradation model: the sum of the passage times of up to two stages.
//
// On its own clock, c = shape t^exponent, a gamma stage that must rise by x scales takes a time
// with P(C <= c) = Q(c, x). That law is inverted, so there is no time grid and no grid bias.
#pragma once

#include "kernels/batch.h"
#include "kernels/random/inputs.h"

namespace spall::kernel {

struct Stage {
  enum Kind : u32 { kNone, kGamma, kWeibull };
  Kind kind;
  float from, rate;  ///< the level at the start, and 1 / scale, negative if the measure falls
  /// log(C / (1 + x)) against the normal score of C. One spline for a fixed rise; for a random one
  /// `rows` of them, for log x = first_log_rise, first_log_rise + 1/rows_per_log, ...
  Spline clock;
  u32 rows;
  float first_log_rise, rows_per_log;
  float log_shape, inverse_exponent;
  float age, log_age_clock;  ///< time already spent in the stage, and the log of the clock then

  /// `given` is the normal score of the duration, or null if that is to come from the word.
  template <class Real>
  SPALL_CALL Real duration(const Real& until, const WordOf<Real>& word, const Real* given,
                           const float* table) const {
    if (kind == kWeibull)
      return time_of(given != nullptr ? exponential_at(-*given) : exponential_from(uniform<Real>(word)));
    const Real rise = (until - from) * rate;
    const Real score = given != nullptr ? *given : standard_normal<Real>(word);
    const Real log_ratio = rows == 1 ? clock.at(score, table, 0U) : between_rows(score, log(rise), table);
    return select(rise > 0.0F, time_of(exp(log_ratio) * (rise + 1.0F)), 0.0F);
  }

 private:
  template <class Real>
  SPALL_INLINE Real time_of(const Real& ticks) const {
    if (age == 0.0F) return exp((log(ticks) - log_shape) * inverse_exponent);
    const Real log_ratio = log(ticks) - log_age_clock;
    return expm1((max(log_ratio, 0.0F) + log1p(exp(-abs(log_ratio)))) * inverse_exponent) * age;
  }

  /// Cubic interpolation between the four nearest rows.
  template <class Real>
  SPALL_INLINE Real between_rows(const Real& score, const Real& log_rise, const float* table) const {
    const Real place = clamp((log_rise - first_log_rise) * rows_per_log, 0.0F, static_cast<float>(rows - 1));
    const Real first = clamp(floor(place) - 1.0F, 0.0F, static_cast<float>(rows - 4));
    const Real x = place - first;
    const u32 row_size = 4 * clock.intervals;
    const auto skip = to_word(first * static_cast<float>(row_size));
    const Real inner = clock.at(score, table, skip + row_size) * (x - 2.0F) -
                       clock.at(score, table, skip + 2 * row_size) * (x - 1.0F);
    const Real outer =
        clock.at(score, table, skip + 3 * row_size) * x - clock.at(score, table, skip) * (x - 3.0F);
    return fma(inner * 0.5F, x * (x - 3.0F), outer * (1.0F / 6.0F) * ((x - 1.0F) * (x - 2.0F)));
  }
};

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

}  // namespace spall::kernel
