// The time that one stage of the degradation model takes.
//
// On its own clock, c = shape t^exponent, a gamma stage that must rise by x scales takes a time
// with P(C <= c) = Q(c, x). That law is inverted, so there is no time grid and no grid bias.
#pragma once

#include "kernels/random/law.h"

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
    return select(rise > 0.0F, time_of(ticks_to(rise, score, table)), 0.0F);
  }

  /// The time on its clock that a gamma stage takes to rise by so many scales.
  template <class Real>
  SPALL_INLINE Real ticks_to(const Real& rise, const Real& score, const float* table) const {
    const Real log_ratio = rows == 1 ? clock.at(score, table, 0U) : between_rows(score, log(rise), table);
    return exp(log_ratio) * (rise + 1.0F);
  }

  /// The inverse of `time_of`, and 0 before the stage.
  template <class Real>
  SPALL_CALL Real ticks_over(const Real& duration) const {
    const Real held = max(duration, kTiny);
    const Real ticks = age == 0.0F ? exp(log(held) / inverse_exponent + log_shape)
                                   : expm1(log1p(held / age) / inverse_exponent) * exp(Real(log_age_clock));
    return select(duration > 0.0F, min(ticks, 1e30F), 0.0F);
  }
  template <class Real>
  SPALL_INLINE Real time_of(const Real& ticks) const {
    if (age == 0.0F) return exp((log(ticks) - log_shape) * inverse_exponent);
    const Real log_ratio = log(ticks) - log_age_clock;
    return expm1((max(log_ratio, 0.0F) + log1p(exp(-abs(log_ratio)))) * inverse_exponent) * age;
  }

 private:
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

}  // namespace spall::kernel
