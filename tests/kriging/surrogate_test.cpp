#include <gtest/gtest.h>

#include "host/kriging/sample.h"
#include "host/kriging/surrogate.h"

namespace spall::kriging {
namespace {

TEST(Surrogate, TheSlopesOfTheDevianceAreThoseOfDifferences) {
  RandomInputs inputs;
  for (const char* name : {"a", "b"}) inputs.add(name, Distribution(Distribution::Family::normal, 0, 1));
  const Space space(inputs, TimeGrid(), MarginInTime());
  Evaluated evaluated;
  Chance chance(1);
  const Matrix lives = spread_scores(2, 30, 1);
  for (const auto& scores : lives.colwise()) {
    const Site site{scores, chance.uniform()};
    evaluated.add(site, std::sin(site.scores[0]) * site.scores[1] + square(site.time));
  }

  for (const Smoothness smoothness : {Smoothness::kinked, Smoothness::smooth, Smoothness::analytic}) {
    const Shape shape{smoothness, Basis::scores, to_vector({-4, 1, 0.5, -0.5, 0.3, 0.6})};
    const Vector slopes = Surrogate(space, evaluated, shape).deviance_slopes();
    const auto deviance = [&](const Vector& logs) {
      return Surrogate(space, evaluated, {smoothness, shape.basis, logs}).deviance();
    };
    const Vector differences = numeric_gradient(deviance, shape.logs, 1e-4);
    for (const Index place : {0, 3, 4, 5}) EXPECT_NEAR(slopes[place], differences[place], 1e-5);
  }
}

}  // namespace
}  // namespace spall::kriging
