// The same seed gives the same tally on every back end, however the paths are split.
#include "host/base/log.h"
#include "tests/kernels/probing.h"

namespace spall {
namespace {

CheckedJob example(const std::string& name, const Names& settings) {
  const Quiet quiet;
  Document document = Document::parse(std::string(example_jobs().at(name)), name);
  for (const auto& setting : settings) document.set(setting);
  return CheckedJob(document);
}

void expect_identical(const CheckedJob& job, PathRange range) {
  const Plan plan = job.plan();
  std::optional<Tally> scalar;
  for (const Hardware& hardware : every_backend()) {
    Engine engine(hardware);
    const Tally tally = engine.run(plan, job.seed, range);
    if (!scalar) scalar = tally;
    EXPECT_EQ(tally.paths.size(), range.size());
    EXPECT_TRUE(tally.cells == scalar->cells) << engine.device();
  }
  if (plan.weighted()) return;
  const auto expected = Worker(choose_simd("scalar")).failure_steps(plan, job.seed, range);
  for (Worker& worker : all_workers())
    EXPECT_TRUE(worker.failure_steps(plan, job.seed, range) == expected) << worker.name();
}

TEST(Backends, AgreeOnEveryExample) {
  for (const auto& [name, text] : example_jobs()) {
    SCOPED_TRACE(name);
    expect_identical(example(name, {}), {0, 701});
  }
}

TEST(Backends, AgreeOnAnyPathCountAndPastFourBillion) {
  const CheckedJob job = example("girder", {"load.intensity_growth=0.03"});
  for (const uint64_t count : {1, 2, 15, 17, 63, 64, 65, 129, 1000}) expect_identical(job, {0, count});
  expect_identical(job, {(uint64_t{1} << 32) - 500, (uint64_t{1} << 32) + 501});
  expect_identical(job, {kMaxPaths - 777, kMaxPaths});
}

TEST(Backends, HighIndicesAreNewPaths) {
  const CheckedJob job = example("chloride", {});
  Worker worker(choose_simd("auto"));
  EXPECT_NE(worker.failure_steps(job.plan(), 1, {0, 8}),
            worker.failure_steps(job.plan(), 1, {uint64_t{1} << 32, (uint64_t{1} << 32) + 8}));
}

TEST(Backends, AgreeOnHardJobs) {
  const std::string pair = R"(correlation=[{between=["resistance.initial","load.dead"],value=0.5}])";
  const std::string dead = R"(load.dead={distribution="gamma",mean=1500,cov=0.3})";
  const std::vector<std::pair<std::string, Names>> jobs{
      {"girder", {"load.frequency=1e5", "degradation.scale=0.1"}},
      {"girder", {"degradation.mean_loss=0.05", "degradation.exponent=1.3", "simulation.method=direct"}},
      {"girder", {"degradation.process=gamma-nonmonotonic", "degradation.scale=0.2"}},
      {"girder", {"degradation.process=gamma-nonmonotonic", "simulation.method=importance"}},
      {"girder",
       {R"(load.intensity={distribution="gev",location=1800,scale=300,shape=0.4})",
        "load.intensity_growth=-0.02"}},
      {"girder",
       {R"(load.intensity={distribution="weibull",mean=3000,cov=0.3})",
        R"(degradation.onset={distribution="normal",mean=5,sd=5})"}},
      {"girder", {dead, pair}},
      {"girder", {dead, pair, "simulation.method=importance"}},
      {"fib-splash", {"simulation.method=importance"}},
      {"weibull-gamma",
       {R"(propagation.until={distribution="normal",mean=900,sd=400})", "start={level=0,age=10}"}},
      {"crack-corrosion",
       {"current.spread=0.01", "population.variability=0.3",
        "crack.damping=60"}},  // both shapes underflow to 0
      {"crack-repair",
       {"limit_state=crack-width", "crack.coefficients=[0.7,0.2,0.2]", "crack.history_mm=[0.1,0.05,0]"}},
      {"corroding-beam",
       {"margin=sqrt(fy / 240e6 - 0.9) + erfc(G)^1.5 - log(1 + abs(S)) - exp(D - 3) - F / 1e4",
        R"(processes.G={process="gaussian",mean=0,sd=1,correlation_time=20})",
        R"(processes.S={process="gaussian",mean=0,sd=1,correlation_time=5,correlation="squared-exponential"})",
        R"(processes.D={process="gamma",shape=0.2,scale=0.5})", "processes.F.frequency=1"}}};
  for (const auto& [name, settings] : jobs) {
    SCOPED_TRACE(name + " " + settings[0]);
    expect_identical(example(name, settings), {5, 1006});
  }
}

}  // namespace
}  // namespace spall
