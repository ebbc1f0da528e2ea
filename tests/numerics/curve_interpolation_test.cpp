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

}  // namespace
}  // namespace spall
