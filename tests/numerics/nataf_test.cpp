#include <gtest/gtest.h>

#include <numbers>

#include "host/numerics/nataf.h"

namespace spall {
namespace {

TEST(Nataf, MatchesClosedForms) {
  using Family = Distribution::Family;
  const NatafPair lognormals(Distribution(Family::lognormal, 0, 1, 0.3),
                             Distribution(Family::lognormal, 0, 5, 0.8));
  EXPECT_NEAR(lognormals.pearson(0.6),
              std::expm1(0.6 * 0.3 * 0.8) / std::sqrt(std::expm1(0.09) * std::expm1(0.64)), 1e-6);
  const NatafPair uniforms(Distribution(Family::uniform, 0, 1), Distribution(Family::uniform, 2, 3));
  EXPECT_NEAR(uniforms.score_correlation(-0.5), 2 * std::sin(-0.5 * std::numbers::pi / 6), 1e-6);
}

}  // namespace
}  // namespace spall
