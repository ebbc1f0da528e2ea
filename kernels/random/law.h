// The law of one uncertain quantity, sampled by inversion.
#pragma once

#include "kernels/random/normal.h"
#include "kernels/random/uniform.h"

namespace spall::kernel {

/// Tabulated quantiles cover normal scores of this size: tail probabilities down to 8e-24.
constexpr float kScoreReach = 10.0F;

/// A function of a normal score, as cubics on equal intervals, stored in the batch's table.
struct Spline {
  u32 offset;
  u32 intervals;

  /// `skip` moves to a later spline of the same size, counted in floats.
  template <class Real>
  SPALL_CALL Real at(const Real& score, const float* table, const WordOf<Real>& skip) const {
    const auto count = static_cast<float>(intervals);
    const Real bounded = clamp(score, -kScoreReach, kScoreReach * 0.99999F);
    // Counting from the middle keeps the resolution of small scores.
    const Real place = bounded * (count / (2 * kScoreReach));
    const Real whole = floor(place);
    const Real x = place - whole;
    const auto index = (to_word(whole + count / 2) << 2) + skip;
    Real terms[4];
    gather_four(table + offset, index, terms);
    return fma(fma(fma(terms[3], x, terms[2]), x, terms[1]), x, terms[0]);
  }
};

/// One of `count` equally likely values, which fall from the largest.
template <class Real>
SPALL_SHARED Real listed_at(Real score, const float* values, float count) {
  return gather(values, to_word(clamp(erfc(score * 0.707106781F) * (count / 2), 0.0F, count - 1.0F)));
}

/// location + scale x (a standard variate).
struct Law {
  enum Kind : u32 { kConstant, kNormal, kLognormal, kUniform, kExtreme, kSpline, kLogSpline, kListed };
  Kind kind;
  float location, scale;
  float shape;    ///< the log-sd of kLognormal; the GEV shape of kExtreme, 0 for Gumbel; the count of kListed
  Spline spline;  ///< of kListed only the offset, which is that of its values

  /// The value with this normal score. kUniform and kExtreme are tabulated where scores are needed.
  template <class Real>
  SPALL_INLINE Real from_score(const Real& score, const float* table) const {
    if (kind == kNormal) return fma(score, Real(scale), Real(location));
    if (kind == kSpline) return fma(spline.at(score, table, 0U), Real(scale), Real(location));
    if (kind == kListed)
      return fma(listed_at(score, table + spline.offset, shape), Real(scale), Real(location));
    const Real logarithm = kind == kLognormal ? score * shape : spline.at(score, table, 0U);
    return fma(in_place::exp_within(clamp(logarithm, -86.0F, 88.0F)), Real(scale), Real(location));
  }

  /// The value that is exceeded with probability `tail`. `float` is dense near 0, so rare large
  /// values keep their resolution.
  template <class Real>
  SPALL_INLINE Real from_tail(const Real& tail, const float* table) const {
    if (kind == kConstant) return Real(location);
    if (kind == kUniform) return fma(1.0F - tail, Real(scale), Real(location));
    if (kind != kExtreme) return from_score(normal_from_tail(tail), table);
    Real standard = -log(exponential_from(tail));
    if (shape != 0.0F) standard = expm1(standard * shape) * (1.0F / shape);
    return fma(standard, Real(scale), Real(location));
  }

  template <class Real>
  SPALL_CALL Real from_word(const WordOf<Real>& word, const float* table) const {
    if (kind == kUniform || kind == kExtreme) return from_tail(uniform<Real>(word), table);
    return from_score(standard_normal<Real>(word), table);
  }
};

}  // namespace spall::kernel
