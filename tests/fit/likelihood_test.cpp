#include <gtest/gtest.h>

#include "host/fit/distribution/hyper_erlang.h"
#include "host/fit/likelihood.h"

namespace spall {
namespace {

using Scale = Parameter::Scale;

TEST(Likelihood, NormalSampleGivesTheTextbookAnswers) {
  // 50 values with mean 7e6 and a mean square of 4e4 about it.
  const auto log_likelihood = [](std::span<const double> x, double*) {
    return -50 * (std::log(x[1]) + (4e4 + square(x[0] - 7e6)) / (2 * square(x[1])));
  };
  const Maximum fit = maximise({{{"mean", 6.999e6, Scale::linear, 1000}, {"sd", 1000}}, log_likelihood});
  EXPECT_TRUE(fit.converged && fit.identified);
  EXPECT_NEAR(fit.parameters[0].value, 7e6, 1e-3);
  EXPECT_NEAR(fit.parameters[1].value, 200, 1e-3);
  EXPECT_NEAR(fit.parameters[0].std_error, 200 / std::sqrt(50), 1e-2);
  EXPECT_NEAR(fit.parameters[1].std_error, 200 / std::sqrt(100), 1e-2);
}

TEST(Likelihood, SaysWhatIsNotIdentifiedHeldOrConverged) {
  const Parameter free{"a", 1, Scale::linear};
  const Maximum ridge = maximise({{free, {"b", 3, Scale::linear}},
                                  [](std::span<const double> x, double*) { return -square(x[0] + x[1]); }});
  EXPECT_FALSE(ridge.identified);
  EXPECT_TRUE(std::isnan(ridge.parameters[0].std_error));

  const Maximum held = maximise({{{"a", 1, Scale::linear, 1, 0}},
                                 [](std::span<const double> x, double*) { return -square(x[0] + 2); }});
  EXPECT_TRUE(held.converged);
  EXPECT_EQ(held.parameters[0].value, 0);
  EXPECT_EQ(held.warnings.size(), 1U);

  EXPECT_FALSE(maximise({{free}, [](std::span<const double> x, double*) { return x[0]; }}).converged);
}

TEST(HyperErlang, GivesThePublishedDistributionFunction) {
  // Li et al. (2023), Tables 4 and 5, whose parameters have three digits.
  const HyperErlang law{{3, 2}, {0.0302, 0.9698}, {0.0595, 0.1217}};
  const Values expected{0.3338, 0.6814, 0.8607, 0.9389, 0.9714};
  for (size_t i = 0; i < expected.size(); ++i)
    EXPECT_NEAR(law.cdf(10.0 * static_cast<double>(i + 1)), expected[i], 2e-4);
}

}  // namespace
}  // namespace spall
