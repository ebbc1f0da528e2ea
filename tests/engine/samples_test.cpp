#include <gtest/gtest.h>

#include "host/engine/samples.h"

namespace spall {
namespace {

CheckedJob example_with(const std::string& name, const std::string& setting) {
  Document job = Document::parse(std::string(example_jobs().at(name)), name);
  job.set(setting);
  return CheckedJob(job);
}

TEST(SpreadOverSteps, LeavesTheLivesOfAModelInContinuousTime) {
  const Values whole_steps{3, 3, 7};
  EXPECT_EQ(spread_over_steps(whole_steps, *example_with("chloride", "time.step=1").model), whole_steps);
  EXPECT_EQ(spread_over_steps(whole_steps, *example_with("corroding-beam", "time.step=1").model),
            whole_steps);
}

TEST(SpreadOverSteps, FillsTheStepBeforeEachInspectionEvenly) {
  const CheckedJob job = example_with("shaft", "time.horizon=2.25");
  for (const auto& [seen, step] : {std::pair{2.0, 1.0}, {2.25, 0.25}}) {
    Values lives = spread_over_steps(Values(1000, seen), *job.model);
    std::sort(lives.begin(), lives.end());
    for (size_t i = 0; i < lives.size(); ++i)
      EXPECT_NEAR(lives[i], seen - step + step * static_cast<double>(i) / 1000, step / 200);
  }
  EXPECT_EQ(spread_over_steps({0, kInfinity}, *job.model), (Values{0, kInfinity}));
}

}  // namespace
}  // namespace spall
