#include "tests/api/support.h"

namespace api_test {
namespace {

using MarginApi = InFolder;

spall::Job one_normal_variable() {
  return spall::Job::parse(R"(
model = "function"
variables.load = { distribution = "normal", mean = 0, sd = 1 }
)");
}

TEST_F(MarginApi, EachMethodTakesAFunctionAndKeepsItsValues) {
  const double truth = std::erfc(2 / std::sqrt(2)) / 2;
  for (const char* method : {"kriging", "fosm", "form", "sorm"}) {
    int calls = 0;
    const spall::SolveRequest request{.job = one_normal_variable(),
                                      .method = method,
                                      .margin =
                                          [&](const spall::Variables& x, double /*time*/) {
                                            ++calls;
                                            return 2 - x.at("load");
                                          },
                                      .evaluations_file = folder / method};
    const spall::Curve curve = spall::solve(request).curve();
    EXPECT_NEAR(curve.pf.at(0), truth, std::isnan(curve.error.at(0)) ? 1e-9 : curve.error.at(0)) << method;
    EXPECT_EQ(spall::solve(request).curve().pf, curve.pf);
    EXPECT_EQ(curve.figures.at("evaluations"), calls);
  }
}

TEST_F(MarginApi, WhatAFunctionThrowsComesBackWithItsInputs) {
  const auto margin = [](const spall::Variables& x, double /*time*/) {
    if (x.at("load") > 1) throw std::domain_error("it buckled");
    return 1.0;
  };
  try {
    spall::solve({.job = one_normal_variable(), .margin = margin});
    FAIL();
  } catch (const spall::MarginError& error) {
    EXPECT_GT(error.variables().at("load"), 1);
    EXPECT_TRUE(mentions(error.what(), "it buckled"));
    EXPECT_THROW(std::rethrow_if_nested(error), std::domain_error);
  }
}

}  // namespace
}  // namespace api_test
