#include <gtest/gtest.h>

#include "host/fit/distribution/hyper_erlang.h"

namespace spall {
namespace {

TEST(HyperErlang, GivesThePublishedDistributionFunction) {
  // Li et al. (2023), Tables 4 and 5, whose parameters have three digits.
  const HyperErlang law{{3, 2}, {0.0302, 0.9698}, {0.0595, 0.1217}};
  const Values expected{0.3338, 0.6814, 0.8607, 0.9389, 0.9714};
  for (size_t i = 0; i < expected.size(); ++i)
    EXPECT_NEAR(law.cdf(10.0 * static_cast<double>(i + 1)), expected[i], 2e-4);
}

}  // namespace
}  // namespace spall
