#include <gtest/gtest.h>

#include "host/numerics/curve_interpolation.h"
#include "host/numerics/special.h"

namespace spall {
namespace {

TEST(CurveInterpolation, ItsDoubtCoversItsError) {
  const auto truth = [](double time) { return normal_cdf(std::log(time / 40) / 0.6); };
  const Values times{2, 5, 10, 20, 30, 50, 100};
  const CurveInterpolation curve(times, map_to_vector(times, truth));
  for (int time = 2; time <= 100; ++time)
    EXPECT_LE(std::abs(curve(time) - truth(time)), curve.doubt(time) + 1e-15) << time;
}

TEST(CurveInterpolation, FollowsAPowerLawOnStretchesOfAnyLength) {
  const auto truth = [](double time) { return 1e-6 * std::pow(time, 2.5); };
  for (Values times{3, 4}; times.size() <= 6; times.push_back(1.7 * times.back())) {
    const CurveInterpolation curve(times, map_to_vector(times, truth));
    for (size_t i = 1; i < times.size(); ++i) {
      const double time = (times[i - 1] + times[i]) / 2;
      EXPECT_NEAR(curve(time) / truth(time), 1, 1e-12);
    }
  }
}

TEST(CurveInterpolation, ThreePointsOfAParabolaInLogarithmsBendBothIntervals) {
  // The end slopes are the parabola's, 3 and 1, and the inner one is the harmonic mean of the chords.
  const auto at = [](double x) { return std::exp(-9 + 3 * x - x * x / 2); };
  const CurveInterpolation curve({1, std::exp(1), std::exp(2)}, {at(0), at(1), at(2)});
  const double inner = 2 / (1 / 2.5 + 1 / 1.5);
  EXPECT_NEAR(std::log(curve(std::exp(0.5))), -9 + 2.5 / 2 + (3 - inner) / 8, 1e-12);
  EXPECT_NEAR(std::log(curve(std::exp(1.5))), -9 + 6.5 / 2 + (inner - 1) / 8, 1e-12);
}

TEST(CurveInterpolation, IsLinearNextToZeroAndNeverOvershoots) {
  const CurveInterpolation curve({0, 1, 2, 3, 4, 5, 6}, {0, 0, 1e-9, 1e-9, 0.5, 0.5001, 1});
  EXPECT_EQ(curve(0.5), 0);
  EXPECT_DOUBLE_EQ(curve(1.5), 0.5e-9);
  for (int i = 1; i <= 600; ++i) EXPECT_GE(curve(i / 100.0), curve((i - 1) / 100.0) * (1 - 1e-14)) << i;
}

}  // namespace
}  // namespace spall
