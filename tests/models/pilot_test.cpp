#include <gtest/gtest.h>

#include "host/engine/engine.h"
#include "host/engine/simulation.h"
#include "host/models/pilot/pilot.h"
#include "host/numerics/special.h"

namespace spall {
namespace {

CheckedJob pilot_example(const std::string& name, const Names& settings) {
  Document document = Document::parse(std::string(example_jobs().at(name)), name);
  for (const std::string& setting : settings) document.set(setting);
  return CheckedJob(document);
}

Plan scored_example(const std::string& name, const Names& settings = {}) {
  return pilot_example(name, settings).model->scored_plan();
}

TEST(Pilot, FindsTheSameDensityWithEveryInstructionSet) {
  for (const Plan& plan : {scored_example("shaft"), scored_example("girder-formula", {"time.horizon=3"})}) {
    std::set<std::string> found;
    for (const SimdTarget& simd : simd_targets())
      found.insert(tuning_json(run_pilot(plan, 3, PilotScope::horizon, simd.target).tuning()).dump());
    EXPECT_EQ(found.size(), 1U);
  }
}

TEST(Pilot, GivesTheGirdersCurveWithoutItsOwnMethod) {
  const CheckedJob job = pilot_example(
      "girder", {"resistance.initial=7000", "time.horizon=20", "time.step=5", "degradation.onset=-3"});
  const Plan plan =
      job.model->weighted_plan(run_pilot(job.model->scored_plan(), 1, PilotScope::whole_curve).tuning());
  const SimulatedCurve curve =
      make_curve(plan, job.grid().times(), Engine({"cpu"}).run(plan, 1, {0, 30'000}));
  const Values exact = job.model->solve("exact").pf;
  for (size_t i = 0; i < exact.size(); ++i) {
    EXPECT_NEAR(curve.pf[i], exact[i], 4.5 * curve.std_error[i]);
    EXPECT_LT(curve.std_error[i], 0.1 * exact[i]);
  }
}

TEST(Pilot, WeightsGiveBackTheNormalLaw) {
  const Plan plan = scored_example("shaft");
  Density density;
  density.add(0.3, {0, 0, 0, 0, 0});
  density.parts.push_back({1, {2, 0, -1, 0, 0}, {0.4F, 1, 1, 2, 1}});
  density.parts.push_back({0.01, {0, 0, 0, 0, 3}, {1, 1, 1, 1, 1}});
  constexpr size_t kLives = 100'000;
  const Lives lives = Scorer(plan, 1, false).draw(kLives, density);

  for (size_t score = 0; score < lives.dimensions(); ++score) {
    for (const double level : {-9.0, -1.0, 0.5, 2.0}) {
      double sum = 0;
      double squares = 0;
      for (size_t life = 0; life < kLives; ++life) {
        const double term = lives.column(score)[life] > level ? lives.weights[life] : 0;
        sum += term / kLives;
        squares += square(term) / kLives;
      }
      EXPECT_NEAR(sum, normal_cdf(-level), 4.5 * std::sqrt((squares - square(sum)) / kLives));
    }
  }
}

}  // namespace
}  // namespace spall
