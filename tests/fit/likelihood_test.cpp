#include <gtest/gtest.h>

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

}  // namespace
}  // namespace spall
