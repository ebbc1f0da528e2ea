// Gamma and beta variates as smooth functions of one normal score, for shapes that differ from life to life.
//
// The logarithm of a gamma variate is that of one of shape + 1, which is nearly normal, less an exponential
// over the shape. Taking both from the one score comes close to the quantile function. The rest goes into a
// weight, so the law is exact. Over shapes from 0.001 up, the weights cost under 5 % of a sample.
#pragma once

#include "kernels/random/normal.h"

namespace spall::kernel {

template <class Real>
struct WeightedVariate {
  Real value, log_weight;
};

namespace by_score {

/// A variate of less shape is taken as 0, and more is held here.
constexpr float kLeastShape = 1e-12F;
constexpr float kMostShape = 1e18F;
constexpr float kLogRootTwoPi = 0.918938533F;

/// log Gamma(x) less Stirling's formula for it.
template <class Real>
SPALL_CALL Real stirling_remainder(const Real& x) {
  const auto is_small = x < 4.0F;
  const Real raised = select(is_small, x + 4.0F, x);
  const Real inverse = 1.0F / raised;
  const Real series = inverse * polynomial(inverse * inverse, 1.0F / 12, -1.0F / 360, 1.0F / 1260);
  if (!any(is_small)) return series;
  const Real own = min(x, 4.0F);
  const Real shift = fma(own + 0.5F, log(raised / own),
                         log(raised * raised * raised / ((own + 1.0F) * (own + 2.0F) * (own + 3.0F))));
  return select(is_small, series + (shift - 4.0F), series);
}

/// exp(y) - 1 - y.
template <class Real>
SPALL_CALL Real beyond_tangent(const Real& y) {
  return select(abs(y) < 0.3F, y * y * polynomial(y, 0.5F, 1.0F / 6, 1.0F / 24, 1.0F / 120, 1.0F / 720),
                exp(min(y, 40.0F)) - 1.0F - y);
}

/// The logarithm of a beta variate over its mean, given the inverses of its shapes. With 0 for the second, it
/// is that of a gamma variate. The weight lacks the remainders of Stirling's formula.
template <class Real>
SPALL_SHARED WeightedVariate<Real> log_over_mean(const Real& first, const Real& second, const Real& score) {
  // x is the logarithm of the ratio of two gamma variates, over that of their means.
  const Real far = -log_upper_tail(abs(score));
  const Real near = -log1p(-exp(-far));
  const Real below = select(score < 0.0F, far, near);
  const Real above = select(score < 0.0F, near, far);
  const Real to_left = log1p(second / first) - below;
  const Real to_right = above - log1p(first / max(second, 1e-24F));
  const auto is_left = to_left < 0.0F;
  const Real steepness = select(is_left, first, second);
  const Real normal_sd = sqrt(first / fma(first, Real(0.6F), Real(1.0F)) +  //
                              second / fma(second, Real(0.6F), Real(1.0F)));
  const Real straight = max(normal_sd * 0.6F, normal_sd - sqrt(fma(first, first, second * second)) * 0.75F);
  const Real centre = log1p(first * 0.56F) - log1p(second * 0.56F);
  const Real x = fma(select(is_left, to_left, to_right), steepness, fma(straight, score, centre));
  const Real half_square = score * score * 0.5F;
  const Real slope =
      fma(exp(select(is_left, below, above) - half_square - kLogRootTwoPi), steepness, straight);

  // The variate and its complement, each as the logarithm of its ratio to its mean.
  const Real sum = first + second;
  const auto rises = x > 0.0F;
  const Real losing = select(rises, first, second) / sum;
  const Real kept = fma(losing, exp(-abs(x)), select(rises, second, first) / sum);
  const Real gain = -select(kept > 0.5F, log1p(max(losing * expm1(-abs(x)), -0.6F)), log(max(kept, kTiny)));
  const Real own = select(rises, gain, gain + x);
  const Real other = select(rises, gain - x, gain);
  const Real deviance =
      beyond_tangent(own) / first + select(second > 0.0F, beyond_tangent(other) / max(second, kTiny), 0.0F);
  return {own, log(slope / sqrt(sum)) + (half_square - deviance)};
}

}  // namespace by_score

/// Of unit scale.
template <class Real>
SPALL_CALL WeightedVariate<Real> gamma_at(const Real& shape, const Real& score) {
  const Real held = clamp(shape, by_score::kLeastShape, by_score::kMostShape);
  const auto variate = by_score::log_over_mean(1.0F / held, Real(0.0F), score);
  const auto exists = shape > by_score::kLeastShape;
  return {select(exists && variate.value > -50.0F, exp(clamp(variate.value, -50.0F, 40.0F)) * shape, 0.0F),
          select(exists, variate.log_weight - by_score::stirling_remainder(held), 0.0F)};
}

template <class Real>
SPALL_CALL WeightedVariate<Real> beta_at(const Real& first_shape, const Real& second_shape,
                                         const Real& score) {
  using by_score::stirling_remainder;
  const Real first = clamp(first_shape, by_score::kLeastShape, by_score::kMostShape);
  const Real second = clamp(second_shape, by_score::kLeastShape, by_score::kMostShape);
  const auto variate = by_score::log_over_mean(1.0F / first, 1.0F / second, score);
  const Real log_share = variate.value + log(first / (first + second));
  const Real share =
      select(log_share > -50.0F, min(exp(variate.value) * (first / (first + second)), 1.0F), 0.0F);
  const Real remainders =
      stirling_remainder(first + second) - stirling_remainder(first) - stirling_remainder(second);
  const auto has_first = first_shape > by_score::kLeastShape;
  const auto has_both = has_first && second_shape > by_score::kLeastShape;
  return {select(has_both, share, select(has_first, Real(1.0F), Real(0.0F))),
          select(has_both, variate.log_weight + remainders, 0.0F)};
}

}  // namespace spall::kernel
