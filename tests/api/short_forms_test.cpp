#include <gtest/gtest.h>
#include <spall/spall.h>

#include <cmath>
#include <fstream>

namespace {

const char* const kConstantCapacity = R"(
model = "resistance-load"
time.horizon = 10
resistance.initial = 5
degradation = { process = "deterministic", mean_loss = 0 }
load = { frequency = 2, intensity = { distribution = "exponential", mean = 1 } }
)";

TEST(Api, SimulatesSolvesVerifiesAndStores) {
  const auto job = spall::Job::parse(kConstantCapacity, {"simulation.paths=1e5", "target.pf=0.05"});
  const spall::Curve exact = spall::solve(job).curve();
  EXPECT_NEAR(exact.pf.back(), 1 - std::exp(-20 * std::exp(-5)), 1e-9);
  EXPECT_NEAR(exact.service_life.value_or(0), -std::log(0.95) / (2 * std::exp(-5)), 0.01);

  const spall::Results run = spall::simulate(job, {"cpu"});
  EXPECT_TRUE(spall::verify(run).consistent);
  const auto file = std::filesystem::path(testing::TempDir()) / "spall-api-test.h5";
  run.write(file);
  EXPECT_EQ(spall::Results::read(file).curve().failures, run.curve().failures);
  EXPECT_EQ(spall::Results::read(file).job().toml(), job.toml());
  std::filesystem::remove(file);
  EXPECT_THROW(spall::Job::parse(kConstantCapacity, {"time.horizon=-1"}), spall::InputError);
}

TEST(Api, Fits) {
  const auto file = std::filesystem::path(testing::TempDir()) / "spall-api-test.csv";
  std::ofstream(file) << "time,value\n0,0\n1,1\n2,3\n3,3.5\n4,6\n";
  const spall::Estimates fit = spall::fit("gamma", file);
  EXPECT_NEAR(fit.parameters.at("shape") * fit.parameters.at("scale"), 1.5,
              1e-5);  // the mean rate is the sample's
  std::filesystem::remove(file);
}

}  // namespace
