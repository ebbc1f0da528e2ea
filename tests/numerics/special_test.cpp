#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "host/numerics/calculus.h"
#include "host/numerics/special.h"

namespace spall {
namespace {

TEST(BinomialInterval, MatchesClosedFormsAndItsDefinition) {
  for (const double trials : {1.0, 10.0, 1e6, 1e15}) {
    EXPECT_NEAR(binomial_interval(0, trials, 0.05).upper / -std::expm1(std::log(0.025) / trials), 1, 1e-8);
    EXPECT_NEAR(binomial_interval(trials, trials, 0.05).lower, std::pow(0.025, 1 / trials), 1e-12);
  }
  // On each side of the changes between its three ways of computing.
  for (const auto& [k, n] :
       {std::pair{5.0, 20.0}, {40.0, 3e5}, {40.0, 5e5}, {9990.0, 1e6}, {10010.0, 1e6}, {9e5, 1e6}}) {
    const Interval interval = binomial_interval(k, n, 1e-4);
    EXPECT_NEAR(beta_cdf(k, n - k + 1, interval.lower) / 5e-5, 1, 1e-4);
    EXPECT_NEAR(beta_cdf(n - k, k + 1, 1 - interval.upper) / 5e-5, 1, 1e-4);
  }
}

TEST(BivariateNormal, MatchesSheppardAndQuadrature) {
  for (const double rho : {-0.9, 0.0, 0.5, 0.999}) {
    EXPECT_NEAR(bivariate_normal_cdf(0, 0, rho), 0.25 + std::asin(rho) / (2 * std::numbers::pi), 1e-12);
    const auto given = [&](double z) { return normal_cdf((-0.4 - rho * z) / std::sqrt(1 - rho * rho)); };
    EXPECT_NEAR(bivariate_normal_cdf(1.1, -0.4, rho), normal_average(given, 1e-11, 1.1).value, 1e-9);
  }
}

TEST(Student, MatchesItsClosedFormsForOneAndTwoDegrees) {
  for (const double t : {0.3, 2.0, 50.0}) {
    EXPECT_NEAR(student_two_sided(-t, 1), 1 - 2 * std::atan(t) / std::numbers::pi, 1e-14);
    EXPECT_NEAR(student_quantile(0.5 + t / (2 * std::sqrt(2 + t * t)), 2), t, 1e-9);
  }
  EXPECT_EQ(student_two_sided(INFINITY, 3), 0);
}

}  // namespace
}  // namespace spall
