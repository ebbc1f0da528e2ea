// The law of an uncertain quantity.
#pragma once

#include "host/base/common.h"

namespace spall {

/// location + scale x (a standard variate of the family), perhaps truncated.
class Distribution {
 public:
  /// The standard variates: N(0, 1); exp(shape N(0, 1)); U(0, 1); GEV, which is Gumbel at shape 0;
  /// Weibull and gamma of unit scale; beta(shape, second_shape); Gumbel of minima; triangular on (0, 1) with
  /// its mode at shape; exp(shape U(0, 1)); Student's with shape degrees of freedom; one of a list;
  /// Tukey's g-and-h, with g = shape and h = second_shape; exp(shape x Student's with second_shape degrees).
  enum class Family {
    constant,
    normal,
    lognormal,
    uniform,
    extreme,
    weibull,
    gamma,
    beta,
    gumbel_min,
    triangular,
    log_uniform,
    student,
    empirical,
    g_and_h,
    log_student
  };

  explicit Distribution(double constant = 0) : location_(constant) {}
  Distribution(Family family, double location, double scale, double shape = 0, double second_shape = 0);

  /// Each of the values is equally likely.
  static Distribution empirical(Values values);

  /// The law given that the value lies between the bounds, and within any that it has already.
  Distribution truncated(double low, double high) const;
  /// The law of factor x + shift, for a positive factor.
  Distribution affine(double factor, double shift = 0) const;

  Family family() const { return family_; }
  bool is_constant() const { return family_ == Family::constant; }
  bool is_truncated() const { return low_ > -kInfinity || high_ < kInfinity; }
  double location() const { return location_; }
  double scale() const { return scale_; }
  double shape() const { return shape_; }
  /// The standard variates of an empirical law, rising.
  const Values& listed() const { return *listed_; }
  /// The probability that truncation kept.
  double kept() const { return kept_; }

  /// P(X <= x) and P(X >= x), each precise where it is small.
  double cdf(double x) const;
  double tail(double x) const;
  /// The quantile at Phi(score), and its inverse.
  double from_score(double score) const;
  double score_of(double x) const;
  /// from_score(score) - location, which keeps its precision next to a bound at `location`.
  double offset_at(double score) const;

  double median() const { return from_score(0); }
  /// Of the law as truncated. Infinite where the tail is too heavy.
  double mean() const;
  double sd() const;

 private:
  double standard_cdf(double x) const;
  double standard_tail(double x) const;
  double standard_quantile(double p, double q) const;
  /// Whether the tails are too heavy for a moment of this order.
  bool lacks_moment(double order) const;

  Family family_ = Family::constant;
  double location_ = 0, scale_ = 0, shape_ = 0, second_shape_ = 0;
  double low_ = -kInfinity, high_ = kInfinity;  ///< bounds of the standard variate
  double cut_below_ = 0, cut_above_ = 0, kept_ = 1;
  std::shared_ptr<const Values> listed_;
};

}  // namespace spall
