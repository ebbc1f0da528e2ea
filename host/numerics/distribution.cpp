#include "host/numerics/distribution.h"

#include "host/numerics/calculus.h"
#include "host/numerics/special.h"

namespace spall {
namespace {

/// -log F(x) of the standard GEV law.
double extreme_hazard(double x, double shape) {
  if (shape == 0) return std::exp(-x);
  if (shape * x <= -1) return shape > 0 ? kInfinity : 0;
  return std::exp(-std::log1p(shape * x) / shape);
}

/// P(X <= x) of the triangular law on (0, 1).
double triangular_cdf(double x, double mode) {
  if (x <= 0 || x >= 1) return x <= 0 ? 0 : 1;
  return x <= mode ? x * x / mode : (x * (2 - x) - mode) / (1 - mode);
}

/// Its inverse, by a form that does not cancel where the mode is at 0.
double triangular_quantile(double p, double q, double mode) {
  if (p <= mode) return std::sqrt(p * mode);
  return (p + q * mode) / (1 + std::sqrt(q * (1 - mode)));
}

double student_cdf(double x, double freedom) {
  if (std::isinf(x)) return x > 0 ? 1 : 0;
  const double beyond = student_two_sided(x, freedom) / 2;
  return x < 0 ? beyond : 1 - beyond;
}

double g_and_h_at(double score, double g, double h) {
  return (g == 0 ? score : std::expm1(g * score) / g) * std::exp(h * score * score / 2);
}

double g_and_h_score(double x, double g, double h) {
  constexpr double kReach = 30;
  const auto miss = [&](double score) { return std::asinh(g_and_h_at(score, g, h)) - std::asinh(x); };
  if (miss(-kReach) >= 0) return -kInfinity;
  return miss(kReach) <= 0 ? kInfinity : find_root(miss, -kReach, kReach, 1e-13);
}

double share_of(const Values& all, std::ptrdiff_t count) {
  return static_cast<double>(count) / static_cast<double>(all.size());
}

double average(const Values& values, const Function& f) {
  const Values terms = map_to_vector(values, f);
  return std::accumulate(terms.begin(), terms.end(), 0.0) / static_cast<double>(terms.size());
}

}  // namespace

Distribution::Distribution(Family family, double location, double scale, double shape, double second_shape)
    : family_(scale > 0 ? family : Family::constant),
      location_(location),
      scale_(scale),
      shape_(shape),
      second_shape_(second_shape) {}

Distribution Distribution::empirical(Values values) {
  SPALL_EXPECT(!values.empty());
  std::sort(values.begin(), values.end());
  if (values.front() == values.back()) return Distribution(values.front());
  Distribution law(Family::empirical, 0, 1);
  law.listed_ = std::make_shared<const Values>(std::move(values));
  return law;
}

Distribution Distribution::truncated(double low, double high) const {
  Distribution law = *this;
  if (is_constant()) {
    law.kept_ = location_ >= low && location_ <= high ? 1 : 0;
    return law;
  }
  law.low_ = std::max(low_, (low - location_) / scale_);
  law.high_ = std::min(high_, (high - location_) / scale_);
  law.cut_below_ = standard_cdf(law.low_);
  law.cut_above_ = standard_tail(law.high_);
  if (law.cut_below_ == 0) law.low_ = -kInfinity;
  law.kept_ = law.cut_below_ < 0.5 ? standard_cdf(law.high_) - law.cut_below_
                                   : standard_tail(law.low_) - law.cut_above_;
  return law;
}

Distribution Distribution::affine(double factor, double shift) const {
  Distribution law = *this;
  law.location_ = factor * location_ + shift;
  law.scale_ = factor * scale_;
  return law;
}

double Distribution::standard_cdf(double x) const {
  switch (family_) {
    case Family::normal: return normal_cdf(x);
    case Family::lognormal: return x > 0 ? normal_cdf(std::log(x) / shape_) : 0;
    case Family::extreme: return std::exp(-extreme_hazard(x, shape_));
    case Family::weibull: return x > 0 ? -std::expm1(-std::pow(x, shape_)) : 0;
    case Family::gamma: return gamma_p(shape_, x);
    case Family::beta: return beta_cdf(shape_, second_shape_, x);
    case Family::gumbel_min: return -std::expm1(-std::exp(x));
    case Family::triangular: return triangular_cdf(x, shape_);
    case Family::log_uniform: return x > 1 ? std::min(std::log(x) / shape_, 1.0) : 0;
    case Family::student: return student_cdf(x, shape_);
    case Family::g_and_h: return normal_cdf(g_and_h_score(x, shape_, second_shape_));
    case Family::log_student: return x > 0 ? student_cdf(std::log(x) / shape_, second_shape_) : 0;
    case Family::empirical:
      return share_of(listed(), std::upper_bound(listed().begin(), listed().end(), x) - listed().begin());
    default: return std::clamp(x, 0.0, 1.0);
  }
}

double Distribution::standard_tail(double x) const {
  switch (family_) {
    case Family::normal: return normal_cdf(-x);
    case Family::lognormal: return x > 0 ? normal_cdf(-std::log(x) / shape_) : 1;
    case Family::extreme: return -std::expm1(-extreme_hazard(x, shape_));
    case Family::weibull: return x > 0 ? std::exp(-std::pow(x, shape_)) : 1;
    case Family::gamma: return gamma_q(shape_, x);
    case Family::beta: return beta_cdf(second_shape_, shape_, 1 - x);
    case Family::gumbel_min: return std::exp(-std::exp(x));
    case Family::triangular: return triangular_cdf(1 - x, 1 - shape_);
    case Family::log_uniform: return 1 - standard_cdf(x);
    case Family::student: return student_cdf(-x, shape_);
    case Family::g_and_h: return normal_cdf(-g_and_h_score(x, shape_, second_shape_));
    case Family::log_student: return x > 0 ? student_cdf(-std::log(x) / shape_, second_shape_) : 1;
    case Family::empirical:
      return share_of(listed(), listed().end() - std::lower_bound(listed().begin(), listed().end(), x));
    default: return std::clamp(1 - x, 0.0, 1.0);
  }
}

/// p + q = 1, and the smaller is the precise one.
double Distribution::standard_quantile(double p, double q) const {
  const bool lower = p < q;
  switch (family_) {
    case Family::normal: return lower ? normal_quantile(p) : -normal_quantile(q);
    case Family::lognormal: return std::exp(shape_ * (lower ? normal_quantile(p) : -normal_quantile(q)));
    case Family::extreme: {
      const double gumbel = -std::log(lower ? -std::log(p) : -std::log1p(-q));
      return shape_ == 0 ? gumbel : std::expm1(shape_ * gumbel) / shape_;
    }
    case Family::weibull: return std::pow(lower ? -std::log1p(-p) : -std::log(q), 1 / shape_);
    case Family::gamma: return lower ? gamma_p_inverse(shape_, p) : gamma_q_inverse(shape_, q);
    case Family::beta:
      return lower || (q > 1e-6 && p < standard_cdf(0.5)) ? beta_quantile(shape_, second_shape_, p)
                                                          : 1 - beta_quantile(second_shape_, shape_, q);
    case Family::gumbel_min: return std::log(lower ? -std::log1p(-p) : -std::log(q));
    case Family::triangular: return triangular_quantile(p, q, shape_);
    case Family::log_uniform: return std::exp(shape_ * p);
    case Family::student: return lower ? student_quantile(p, shape_) : -student_quantile(q, shape_);
    case Family::g_and_h:
      return g_and_h_at(lower ? normal_quantile(p) : -normal_quantile(q), shape_, second_shape_);
    case Family::log_student:
      return std::exp(shape_ *
                      (lower ? student_quantile(p, second_shape_) : -student_quantile(q, second_shape_)));
    case Family::empirical:
      return listed()[std::min(static_cast<size_t>(p * static_cast<double>(listed().size())),
                               listed().size() - 1)];
    default: return p;
  }
}

double Distribution::cdf(double x) const {
  if (is_constant()) return x >= location_ ? 1 : 0;
  const double standard = (x - location_) / scale_;
  const double below =
      cut_below_ < 0.5 ? standard_cdf(standard) - cut_below_ : standard_tail(low_) - standard_tail(standard);
  return std::clamp(below / kept_, 0.0, 1.0);
}

double Distribution::tail(double x) const {
  if (is_constant()) return x <= location_ ? 1 : 0;
  const double standard = (x - location_) / scale_;
  const double above =
      cut_above_ < 0.5 ? standard_tail(standard) - cut_above_ : standard_cdf(high_) - standard_cdf(standard);
  return std::clamp(above / kept_, 0.0, 1.0);
}

double Distribution::offset_at(double score) const {
  if (is_constant()) return 0;
  if (!is_truncated() && family_ == Family::normal) return scale_ * score;
  if (!is_truncated() && family_ == Family::lognormal) return scale_ * std::exp(shape_ * score);
  score = std::clamp(score, -30.0, 30.0);
  const double standard =
      standard_quantile(cut_below_ + kept_ * normal_cdf(score), cut_above_ + kept_ * normal_cdf(-score));
  return scale_ * std::clamp(standard, low_, high_);
}

double Distribution::from_score(double score) const { return location_ + offset_at(score); }

double Distribution::score_of(double x) const {
  const double below = cdf(x);
  return below < 0.5 || is_constant() ? normal_quantile(below) : -normal_quantile(tail(x));
}

bool Distribution::lacks_moment(double order) const {
  const bool is_open = low_ == -kInfinity || high_ == kInfinity;
  if (family_ == Family::student) return shape_ <= order && is_open;
  if (family_ == Family::g_and_h) return second_shape_ * order >= 1 && is_open;
  if (family_ == Family::log_student) return high_ == kInfinity;
  return family_ == Family::extreme && shape_ * order >= 1 && high_ == kInfinity;
}

double Distribution::mean() const {
  if (lacks_moment(1)) return kInfinity;
  const bool symmetric = (family_ == Family::normal || family_ == Family::student) && !is_truncated();
  if (is_constant() || symmetric) return location_;
  if (family_ == Family::empirical) return location_ + scale_ * average(listed(), [](double x) { return x; });
  return normal_average([&](double z) { return from_score(z); }, 1e-9).value;
}

double Distribution::sd() const {
  if (is_constant() || (family_ == Family::normal && !is_truncated())) return scale_;
  if (lacks_moment(2)) return kInfinity;
  if (family_ == Family::student && !is_truncated()) return scale_ * std::sqrt(shape_ / (shape_ - 2));
  const double centre = mean();
  if (family_ == Family::empirical)
    return std::sqrt(average(listed(), [&](double x) { return square(location_ + scale_ * x - centre); }));
  return std::sqrt(normal_average([&](double z) { return square(from_score(z) - centre); }, 1e-9).value);
}

}  // namespace spall
