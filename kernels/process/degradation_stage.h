// The time that one stage of the degradation model takes.
//
// On its own clock, c = shape t^exponent, a gamma stage that must rise by x scales takes a time
// with P(C <= c) = Q(c, x). That law is inverted, so there is no time grid and no grid bias.
#pragma once

#include "kernels/random/shift.h"

namespace spall::kernel {

/// A function of a normal score and a rise x. One spline for a fixed rise; for a random one `rows` of them,
/// for log x = first_log_rise, first_log_rise + 1/rows_per_log, ...
struct RiseSplines {
  Spline first;
  u32 rows;
  float first_log_rise, rows_per_log;

  template <class Real>
  SPALL_INLINE Real at(const Real& score, const Real& rise, const float* table) const {
    return rows == 1 ? first.at(score, table, 0U) : between_rows(score, log(rise), table);
  }

 private:
  /// Cubic interpolation between the four nearest rows.
  template <class Real>
  SPALL_INLINE Real between_rows(const Real& score, const Real& log_rise, const float* table) const {
    const Real place = clamp((log_rise - first_log_rise) * rows_per_log, 0.0F, static_cast<float>(rows - 1));
    const Real lowest = clamp(floor(place) - 1.0F, 0.0F, static_cast<float>(rows - 4));
    const Real x = place - lowest;
    const u32 row_size = 4 * first.intervals;
    const auto skip = to_word(lowest * static_cast<float>(row_size));
    const Real inner = first.at(score, table, skip + row_size) * (x - 2.0F) -
                       first.at(score, table, skip + 2 * row_size) * (x - 1.0F);
    const Real outer =
        first.at(score, table, skip + 3 * row_size) * x - first.at(score, table, skip) * (x - 3.0F);
    return fma(inner * 0.5F, x * (x - 3.0F), outer * (1.0F / 6.0F) * ((x - 1.0F) * (x - 2.0F)));
  }
};

/// What may differ from life to life. `Value` is float where it does not.
template <class Value>
struct Pace {
  Value from, rate;  ///< the level at the start, and 1 / scale, negative if the measure falls
  Value log_shape, inverse_exponent;
  Value log_age_clock;  ///< the log of the clock at the stage's `age`
};

struct Stage {
  enum Kind : u32 { kNone, kGamma, kWeibull };
  Kind kind;
  Pace<float> usual;
  RiseSplines clock;  ///< log(C / (1 + x)) against the normal score of C
  float age;          ///< time already spent in the stage
  /// Where all lives share the pace and the rise, the log of the duration over its median, against the score.
  /// Otherwise it has no intervals.
  Spline shared;
  float median;

  /// `given` is the normal score of the duration, or null if that is to come from the word.
  template <class Real, class Value>
  SPALL_CALL Real duration(const Pace<Value>& pace, const Real& until, const WordOf<Real>& word,
                           const Real* given, const float* table) const {
    if (kind == kWeibull)
      return time_of(pace,
                     given != nullptr ? exponential_at(-*given) : exponential_from(uniform<Real>(word)));
    const Real score = given != nullptr ? *given : standard_normal<Real>(word);
    if (shared.intervals > 0) return in_place::exp_within(shared.at(score, table, 0U)) * median;
    const Real rise = (until - pace.from) * pace.rate;
    return select(rise > 0.0F, time_of(pace, ticks_to(rise, score, table)), 0.0F);
  }

  /// The time on its clock that a gamma stage takes to rise by so many scales.
  template <class Real>
  SPALL_INLINE Real ticks_to(const Real& rise, const Real& score, const float* table) const {
    return exp(clock.at(score, rise, table)) * (rise + 1.0F);
  }

  /// The inverse of `time_of`, and 0 before the stage.
  template <class Real>
  SPALL_CALL Real ticks_over(const Pace<Real>& pace, const Real& duration) const {
    const Real held = max(duration, kTiny);
    const Real ticks = age == 0.0F
                           ? exp(log(held) / pace.inverse_exponent + pace.log_shape)
                           : expm1(log1p(held / age) / pace.inverse_exponent) * exp(pace.log_age_clock);
    return select(duration > 0.0F, min(ticks, 1e30F), 0.0F);
  }
  template <class Real, class Value>
  SPALL_INLINE Real time_of(const Pace<Value>& pace, const Real& ticks) const {
    if (age == 0.0F) return exp((log(ticks) - pace.log_shape) * pace.inverse_exponent);
    const Real log_ratio = log(ticks) - pace.log_age_clock;
    return expm1((max(log_ratio, 0.0F) + log1p(exp(-abs(log_ratio)))) * pace.inverse_exponent) * age;
  }
};

}  // namespace spall::kernel
