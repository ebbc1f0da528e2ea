#include "tests/api/support.h"

namespace api_test {
namespace {

using StudyApi = InFolder;

/// The capacity at which a life of `loads` loads fails with probability 0.05.
double needed_capacity(double loads) { return std::log(loads / -std::log(0.95)); }

TEST_F(StudyApi, TheOnlyRandomInputHasAllTheVariance) {
  const spall::SobolIndices indices = spall::sensitivity({.job = constant_capacity(), .paths = 4000});
  ASSERT_EQ(indices.inputs().size(), 1U);
  const spall::SobolIndex& load = indices.inputs()[0];
  EXPECT_EQ(load.key, "load");
  EXPECT_NEAR(load.first_order, 1, 4.5 * load.first_order_std_error);
  EXPECT_NEAR(load.total, 1, 4.5 * load.total_std_error);
}

TEST_F(StudyApi, ASweepGivesEachCaseItsValuesAndItsCurve) {
  const spall::Results sweep = spall::sweep({.job = constant_capacity(),
                                             .cases = {.vary = {{"resistance.initial", {4, 5.5, 7}}}},
                                             .method = "exact"});
  EXPECT_EQ(sweep.keys(), std::vector<std::string>{"resistance.initial"});
  ASSERT_EQ(sweep.case_count(), 3U);
  for (size_t i = 0; i < 3; ++i) {
    const spall::SweepCase one = sweep.case_at(i);
    const double capacity = std::get<double>(one.values.at("resistance.initial"));
    EXPECT_NEAR(one.curve.value().pf.back(), true_pf(capacity), 1e-9);
  }
  EXPECT_NEAR(sweep.sensitivities().at(0).swing, true_pf(4) - true_pf(7), 1e-9);
  EXPECT_THROW(sweep.case_at(3), spall::InputError);
}

TEST_F(StudyApi, AStoppedSweepKeepsItsCasesAndResumes) {
  const spall::SweepRequest request{
      .job = constant_capacity(), .cases = {.vary = {"resistance.initial=4:8:0.02"}}, .method = "exact"};
  const spall::Results cut = spall::sweep(request, [](const spall::Progress& progress) {
    return progress.share_done > 0 ? spall::Next::stop : spall::Next::go_on;
  });
  EXPECT_FALSE(cut.complete());
  EXPECT_FALSE(cut.curves().empty());
  EXPECT_EQ(spall::resume({.results = cut}).json(), spall::sweep(request).json());
}

TEST_F(StudyApi, ADesignMeetsItsClosedFormInEachCase) {
  spall::DesignRequest request{.job = constant_capacity(), .key = "resistance.initial", .between = {3, 12}};
  const spall::Design single = spall::design(request);
  EXPECT_NEAR(single.value(), needed_capacity(20), 1e-5);
  EXPECT_EQ(single.method(), "exact");
  EXPECT_EQ(single.answer().safe_side, "above");

  request.cases.cases = spall::DataFrame{{{"load.frequency", std::vector{1.0, 2.0, 4.0, 1e5}}}};
  const spall::Design several = spall::design(request);
  EXPECT_NEAR(several.cases().at(2).answer.value, needed_capacity(40), 1e-5);
  EXPECT_NEAR(several.band().at(0).p05, needed_capacity(10), 1e-5);
  EXPECT_TRUE(std::isinf(several.band().at(0).p95));
  EXPECT_TRUE(mentions(several.warnings().at(0), "case 4: `between` holds no solution"));

  EXPECT_THROW(spall::design(request, stop_at_once), spall::Cancelled);
}

TEST_F(StudyApi, AStoppedSimulationIsNeverTakenForAnAnswer) {
  const spall::DesignRequest request{
      .job = constant_capacity(), .key = "resistance.initial", .between = {3, 12}, .paths = 1e13};
  const auto later = [](const spall::Progress& progress) {
    return progress.seconds > 0.05 ? spall::Next::stop : spall::Next::go_on;
  };
  EXPECT_THROW(spall::design(request, later), spall::Cancelled);
}

TEST_F(StudyApi, VerifiesAndReportsInMemory) {
  const spall::Results run = spall::run({.job = constant_capacity(), .paths = 1e5});
  const spall::DataFrame wrong{{{"time", std::vector{10.0}}, {"pf", std::vector{1.2 * true_pf(5)}}}, "mine"};
  const spall::Verification verification =
      spall::verify({.results = run, .method = {"exact"}, .against = {wrong}});
  const std::vector<spall::Comparison> comparisons = verification.comparisons();
  ASSERT_EQ(comparisons.size(), 2U);
  EXPECT_TRUE(comparisons[0].consistent);
  EXPECT_NEAR(comparisons[0].points.back().reference, true_pf(5), 1e-9);
  EXPECT_TRUE(mentions(comparisons[1].summary, "'mine' is NOT consistent"));
  EXPECT_FALSE(verification.consistent());
  EXPECT_TRUE(mentions(refusal([&] { spall::verify({.results = run, .store = true}); }), "in memory"));

  EXPECT_TRUE(mentions(spall::report({.results = {run}}).document, "is consistent with the simulation"));
  const std::string chart = spall::report({.results = {run, run}, .chart = "beta"}).document;
  EXPECT_TRUE(mentions(chart, "results 2") && !mentions(chart, "<html"));
}

}  // namespace
}  // namespace api_test
