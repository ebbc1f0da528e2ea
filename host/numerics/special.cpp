#include "host/numerics/special.h"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/digamma.hpp>
#include <boost/math/special_functions/erf.hpp>
#include <boost/math/special_functions/expint.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <boost/math/special_functions/owens_t.hpp>
#include <cmath>
#include <numbers>

#include "host/numerics/boost_policy.h"
#include "host/numerics/calculus.h"

namespace spall {
namespace {

namespace math = boost::math;
using Student = math::students_t_distribution<double, QuietPolicy>;

/// Above this shape the series are slow, and the cube root of a gamma variate is normal to 1e-9.
constexpr double kHugeShape = 1e8;

double cube_root_score(double shape, double x) {
  return (std::cbrt(x / shape) - 1 + 1 / (9 * shape)) * 3 * std::sqrt(shape);
}

double from_cube_root_score(double shape, double z) {
  return shape * std::pow(std::max(0.0, 1 - 1 / (9 * shape) + z / (3 * std::sqrt(shape))), 3);
}

/// Whether P(shape, x) is below 1e-300, where Boost's intermediate values overflow.
bool far_below(double shape, double x) { return x <= 0 || (shape > 100 && x < 1e-4 * shape); }

/// For counts up to 1e15, where inverting the incomplete beta function is slow or fails.
double count_quantile(double a, double b, double p) {
  if (a > b) return 1 - count_quantile(b, a, 1 - p);
  const double sum = a + b;
  if (a > 1e4) {  // Cornish-Fisher, good to 1e-5 standard deviations
    const double z = normal_quantile(p);
    const double skew = 2 * (b - a) * std::sqrt(sum + 1) / ((sum + 2) * std::sqrt(a * b));
    const double excess =
        6 * ((a - b) * (a - b) * (sum + 1) - a * b * (sum + 2)) / (a * b * (sum + 2) * (sum + 3));
    const double w =
        z + skew * (z * z - 1) / 6 + excess * z * (z * z - 3) / 24 - skew * skew * z * (2 * z * z - 5) / 36;
    return a / sum + w * std::sqrt(a * b / (sum + 1)) / sum;
  }
  if (b > 1e4 * a)
    return -std::expm1(-gamma_p_inverse(a, p) / (b + (a - 1) / 2));  // relative error under 1e-9
  return beta_quantile(a, b, p);
}

}  // namespace

double normal_pdf(double z) { return std::exp(-z * z / 2) * std::numbers::inv_sqrtpi / std::numbers::sqrt2; }
double normal_cdf(double z) { return std::erfc(-z / std::numbers::sqrt2) / 2; }
double normal_quantile(double p) { return -std::numbers::sqrt2 * erfc_inverse(2 * p); }
double erfc_inverse(double y) { return math::erfc_inv(y, kQuiet); }

double bivariate_normal_cdf(double x, double y, double rho) {
  if (rho > 1 - 1e-14) return normal_cdf(std::min(x, y));
  if (rho < -1 + 1e-14) return std::max(0.0, normal_cdf(x) - normal_cdf(-y));
  // Owen (1956). His formula divides by x and y, and is continuous there.
  if (x == 0) x = 1e-150;
  if (y == 0) y = 1e-150;
  const double root = std::sqrt(1 - rho * rho);
  const auto owen = [&](double h, double k) {
    return math::owens_t(h, std::clamp((k - rho * h) / (h * root), -1e100, 1e100), kQuiet);
  };
  return (normal_cdf(x) + normal_cdf(y)) / 2 - owen(x, y) - owen(y, x) - ((x < 0) != (y < 0) ? 0.5 : 0);
}

double log_gamma(double x) {
  int sign = 0;
  return lgamma_r(x, &sign);
}

double digamma(double x) { return math::digamma(x, kQuiet); }

double gamma_p(double shape, double x) {
  if (shape < 1e-300) return x >= 0 ? 1 : 0;
  if (far_below(shape, x) || std::isinf(shape)) return 0;
  if (std::isinf(x)) return 1;
  return shape > kHugeShape ? normal_cdf(cube_root_score(shape, x)) : math::gamma_p(shape, x, kQuiet);
}

double gamma_q(double shape, double x) {
  if (shape < 1e-300) return x >= 0 ? 0 : 1;
  if (far_below(shape, x) || std::isinf(shape)) return 1;
  if (std::isinf(x)) return 0;
  return shape > kHugeShape ? normal_cdf(-cube_root_score(shape, x)) : math::gamma_q(shape, x, kQuiet);
}

double gamma_p_inverse(double shape, double p) {
  if (shape <= 0) return 0;
  if (shape > kHugeShape) return from_cube_root_score(shape, normal_quantile(p));
  const double first_term = std::exp((std::log(p) + log_gamma(shape + 1)) / shape);
  return first_term < 1e-17 ? first_term : math::gamma_p_inv(shape, p, kQuiet);
}

double gamma_q_inverse(double shape, double q) {
  if (shape <= 0) return 0;
  if (shape > kHugeShape) return from_cube_root_score(shape, -normal_quantile(q));
  const double first_term = std::exp((std::log1p(-q) + log_gamma(shape + 1)) / shape);
  return first_term < 1e-17 ? first_term : math::gamma_q_inv(shape, q, kQuiet);
}

double scaled_exponential_integral(double x) {
  return x > 500 ? (1 - (1 - 2 / x) / x) / x : std::exp(x) * math::expint(1, x, kQuiet);
}

double beta_cdf(double a, double b, double x) { return math::ibeta(a, b, std::clamp(x, 0.0, 1.0), kQuiet); }

double beta_quantile(double a, double b, double p) {
  const double first_term = std::exp((std::log(p * a) + log_gamma(a) + log_gamma(b) - log_gamma(a + b)) / a);
  if (first_term * (1 + b) < 1e-12) return first_term;
  try {
    return math::ibeta_inv(a, b, p, kQuiet);
  } catch (const math::evaluation_error&) {  // its Newton iteration ignores the policy
    constexpr double kLeastLog = -700;       // of a double, nearly
    const auto excess = [&](double log_x) { return beta_cdf(a, b, std::exp(log_x)) - p; };
    return std::exp(find_root(excess, kLeastLog, 0, 1e-15));
  }
}

double student_two_sided(double t, double freedom) { return 2 * math::cdf(Student(freedom), -std::abs(t)); }

double student_quantile(double p, double freedom) { return math::quantile(Student(freedom), p); }

Interval binomial_interval(double successes, double trials, double miss) {
  const double failures = trials - successes;
  return {successes > 0 ? count_quantile(successes, failures + 1, miss / 2) : 0,
          failures > 0 ? count_quantile(successes + 1, failures, 1 - miss / 2) : 1};
}

}  // namespace spall
