// Special functions, over Boost.Math. They never throw: out of range they give a limit or NaN.
#pragma once

namespace spall {

/// A normal variable lies within this many standard deviations of its mean 95 % of the time.
constexpr double kZ95 = 1.959963984540054;

double normal_pdf(double z);
double normal_cdf(double z);
double normal_quantile(double p);
/// P(X <= x, Y <= y) for standard normal variables with correlation rho.
double bivariate_normal_cdf(double x, double y, double rho);
double erfc_inverse(double y);

/// Safe to call from several threads, unlike std::lgamma.
double log_gamma(double x);
double digamma(double x);
/// The regularised incomplete gamma functions. A shape of 0 is a mass at 0.
double gamma_p(double shape, double x);
double gamma_q(double shape, double x);
double gamma_p_inverse(double shape, double p);
double gamma_q_inverse(double shape, double q);
/// exp(x) E1(x), for x > 0.
double scaled_exponential_integral(double x);

/// The regularised incomplete beta function.
double beta_cdf(double a, double b, double x);
double beta_quantile(double a, double b, double p);

/// P(|T| >= |t|) and the quantile of Student's law.
double student_two_sided(double t, double freedom);
double student_quantile(double p, double freedom);

struct Interval {
  double lower, upper;
};

/// The Clopper-Pearson interval, which misses with probability at most `miss` at any count.
Interval binomial_interval(double successes, double trials, double miss);

}  // namespace spall
