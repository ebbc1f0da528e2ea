// Leaving out the lives that are no suspects must change no count.
#include <gtest/gtest.h>

#include <random>

#include "host/models/cpu_targets.h"
#include "host/models/job.h"

namespace spall {
namespace {

/// Returns whether the plan had suspicions to try.
bool expect_the_same_counts(const Document& document) {
  constexpr uint64_t kPaths = 400'003;
  const CheckedJob job(document);
  Plan plan = job.model->plan(job.method);
  if (plan.suspicions.count == 0) return false;
  const auto tally = [&] {
    std::vector<uint64_t> cells(plan.cells);
    plan.launch(simd_targets().front().target, plan.batch(3, 11, kPaths, cells.data()), nullptr);
    return cells;
  };
  const std::vector<uint64_t> of_suspects = tally();
  plan.suspicions = {};
  EXPECT_EQ(of_suspects, tally()) << document.to_toml();
  return true;
}

const Names kLawsOfSuspects{"normal", "lognormal", "gumbel", "uniform", "weibull", "gamma"};

TEST(Suspects, OfMembersOfManyKinds) {
  std::mt19937 random(1);
  const auto any_of = [&](const Names& choices) { return choices[random() % choices.size()]; };
  int tried = 0;
  for (int i = 0; i < 80; ++i) {
    Document job = Document::parse(std::string(example_jobs().at("girder")), "girder");
    job.set("resistance.initial.distribution=" + any_of(kLawsOfSuspects));
    job.set("resistance.initial.cov=" + any_of({"0.02", "0.1", "0.15"}));
    if (i % 8 == 0) job.set("resistance.initial=5200");
    job.set("load.intensity.distribution=" + any_of(kLawsOfSuspects));
    job.set("load.intensity_growth=" + any_of({"0", "0.005", "-0.01"}));
    job.set("load.dead=" + any_of({"0", "300", "-200"}));
    job.set("degradation.scale=" + any_of({"0", "0.0001", "0.005", "0.02"}));
    job.set("degradation.onset=" + any_of({"0", "-5", "12", "29.9"}));
    tried += expect_the_same_counts(job) ? 1 : 0;
  }
  EXPECT_GT(tried, 30);
}

TEST(Suspects, OfMarginsThatDoNotChange) {
  std::mt19937 random(2);
  int tried = 0;
  for (const char* margin :
       {"a - b + 6", "a * b - 45", "min(a - 7, 14 - b, e - 6)", "4 - abs(e - 10)", "sqrt(e - 7) + a",
        "a / (e - 6) + 1", "if(a > 13, -1, b)", "a^2 - 7 * b + 30 + sin(e)", "a + 100"}) {
    for (int i = 0; i < 5; ++i) {
      Document job = Document::parse(fmt::format("model = 'limit-state'\nmargin = '{}'", margin), "job");
      for (const char* name : {"a", "b", "c", "d", "e"}) {
        job.set(fmt::format("variables.{}={{distribution='{}',mean=10,sd=1.2}}", name,
                            kLawsOfSuspects[random() % kLawsOfSuspects.size()]));
      }
      tried += expect_the_same_counts(job) ? 1 : 0;
    }
  }
  EXPECT_GT(tried, 20);
}

}  // namespace
}  // namespace spall
