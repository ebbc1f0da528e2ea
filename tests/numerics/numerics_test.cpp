#include <gtest/gtest.h>

#include <numbers>

#include "host/models/resistance_load/loss_grid.h"
#include "host/numerics/curve_interpolation.h"
#include "host/numerics/nataf.h"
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

TEST(Nataf, MatchesClosedForms) {
  using Family = Distribution::Family;
  const NatafPair lognormals(Distribution(Family::lognormal, 0, 1, 0.3),
                             Distribution(Family::lognormal, 0, 5, 0.8));
  EXPECT_NEAR(lognormals.pearson(0.6),
              std::expm1(0.6 * 0.3 * 0.8) / std::sqrt(std::expm1(0.09) * std::expm1(0.64)), 1e-6);
  const NatafPair uniforms(Distribution(Family::uniform, 0, 1), Distribution(Family::uniform, 2, 3));
  EXPECT_NEAR(uniforms.score_correlation(-0.5), 2 * std::sin(-0.5 * std::numbers::pi / 6), 1e-6);
}

TEST(CurveInterpolation, ItsDoubtCoversItsError) {
  const auto truth = [](double time) { return normal_cdf(std::log(time / 40) / 0.6); };
  const Values times{2, 5, 10, 20, 30, 50, 100};
  const CurveInterpolation curve(times, map_to_vector(times, truth));
  for (int time = 2; time <= 100; ++time)
    EXPECT_LE(std::abs(curve(time) - truth(time)), curve.doubt(time) + 1e-15) << time;
}

TEST(LossGrid, ProjectionKeepsTheMeanAndTheVariance) {
  for (const double shape : {0.05, 1.0, 40.0}) {
    const Vector weights = project_gamma(shape, 1, 0.25, 0, 600);
    const Vector values = Vector::LinSpaced(600, 0, 599 * 0.25);
    EXPECT_GE(weights.minCoeff(), 0);
    EXPECT_NEAR(weights.sum(), 1, 1e-12);
    EXPECT_NEAR(weights.dot(values) / shape, 1, 1e-10);
    EXPECT_NEAR((weights.dot(values.cwiseAbs2()) - shape * shape) / shape, 1, 1e-3);
  }
}

}  // namespace
}  // namespace spall
