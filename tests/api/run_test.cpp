#include <thread>

#include "tests/api/support.h"

namespace api_test {
namespace {

using RunApi = InFolder;
const spall::HardwareChoice kCpu{.backend = "cpu"};

TEST_F(RunApi, SavesOnlyWhereItIsTold) {
  const spall::Results run = spall::run({.job = constant_capacity(), .paths = 1000, .hardware = kCpu});
  EXPECT_TRUE(run.saved().empty());
  const spall::Results saved =
      spall::run({.job = constant_capacity(), .paths = 1000, .hardware = kCpu, .output = folder / "a.h5"});
  ASSERT_EQ(saved.saved().size(), 1U);
  const spall::Results read = spall::Results::read(saved.saved()[0].path);
  EXPECT_EQ(read.json(), saved.json());
  EXPECT_EQ(read.csv(), run.csv());
  EXPECT_TRUE(log.empty());
}

TEST_F(RunApi, ShardsMergeAndResumeInMemory) {
  spall::RunRequest request{.job = constant_capacity(), .paths = 9000, .hardware = kCpu};
  const spall::Curve whole = spall::run(request).curve();
  spall::MergeRequest two_of_three;
  for (const spall::Count index : {2, 0}) {
    request.shard = {index, 3};
    two_of_three.shards.emplace_back(spall::run(request));
  }
  const spall::Results part = spall::merge(two_of_three);
  EXPECT_FALSE(part.complete());
  EXPECT_TRUE(mentions(part.warnings().at(0), "shard 1/3"));
  EXPECT_EQ(spall::resume({.results = part, .hardware = kCpu}).curve().failures, whole.failures);
  EXPECT_TRUE(mentions(refusal([&] { spall::merge({{part, part}}); }), "results 1 and results 2 overlap"));
}

TEST_F(RunApi, AMonitorWatchesOnTheCallersThreadAndStopsWithTheWorkSaved) {
  std::vector<double> shares;
  bool stopped = false;
  const auto monitor = [&, caller = std::this_thread::get_id()](const spall::Progress& progress) {
    EXPECT_EQ(std::this_thread::get_id(), caller);
    EXPECT_FALSE(stopped);
    if (progress.share_done > 0) shares.push_back(progress.share_done.value_or(0));
    stopped = shares.size() == 3;
    return stopped ? spall::Next::stop : spall::Next::go_on;
  };
  const spall::Results run = spall::run(
      {.job = constant_capacity(), .paths = 1e13, .hardware = kCpu, .output = folder / "a.h5"}, monitor);
  EXPECT_FALSE(run.complete());
  EXPECT_TRUE(std::is_sorted(shares.begin(), shares.end()));
  EXPECT_EQ(spall::Results::read(folder / "a.h5").curve().failures, run.curve().failures);
}

TEST_F(RunApi, AMonitorThatThrowsLosesNothing) {
  const auto monitor = [](const spall::Progress& progress) {
    if (progress.share_done > 0) throw std::domain_error("the caller's own");
    return spall::Next::go_on;
  };
  const spall::RunRequest request{
      .job = constant_capacity(), .paths = 1e13, .hardware = kCpu, .output = folder / "a.h5"};
  EXPECT_THROW(spall::run(request, monitor), std::domain_error);
  EXPECT_GT(spall::Results::read(folder / "a.h5").curve().paths, 0U);
}

TEST_F(RunApi, ResultsOutliveAFailingDisk) {
  try {
    spall::run({.job = constant_capacity(), .paths = 1000, .hardware = kCpu, .output = "/dev/full"});
    FAIL() << "the device takes no bytes";
  } catch (const spall::FailureWithResults& failure) {
    EXPECT_EQ(failure.results().curve().paths, 1000U);
    EXPECT_TRUE(failure.results().saved().empty());
  }
}

TEST_F(RunApi, WorkWithNothingToKeepIsCancelled) {
  const spall::Job girder = spall::Job::parse(spall::example("girder"));
  const spall::Results run = spall::run({.job = girder, .paths = 100, .hardware = kCpu});
  EXPECT_THROW(spall::solve({.job = girder}, stop_at_once), spall::Cancelled);
  EXPECT_THROW(spall::verify({.results = run}, stop_at_once), spall::Cancelled);
  EXPECT_THROW(spall::report({.results = {run}, .output = folder / "a.html"}, stop_at_once),
               spall::Cancelled);
  EXPECT_THROW(spall::bench({.job = girder, .seconds = 600}, stop_at_once), spall::Cancelled);
  EXPECT_THROW(spall::selftest({.paths = 1e9}, stop_at_once), spall::Cancelled);
  EXPECT_TRUE(std::filesystem::is_empty(folder));
}

TEST_F(RunApi, EveryResultHasItsWarningsThoughTheLogRepeatsNone) {
  const spall::Job job = spall::Job::parse(spall::example("chloride"), {"chloride.cover_mm=0.05"});
  for (int repeat = 0; repeat < 2; ++repeat) {
    const spall::Results run = spall::run({.job = job, .paths = 10, .hardware = kCpu});
    ASSERT_EQ(run.warnings().size(), 1U);
    EXPECT_TRUE(mentions(run.warnings()[0], "check that the unit is mm"));
  }
  EXPECT_EQ(log.size(), 1U);
}

TEST_F(RunApi, AJobsDefaultsStayOpenToLaterSettings) {
  const spall::Job girder = spall::Job::parse(spall::example("girder"));
  const spall::Results run = spall::run(
      {.job = girder, .settings = {"degradation.process=gamma-nonmonotonic"}, .paths = 10, .hardware = kCpu});
  EXPECT_EQ(run.curve().method, "direct");
}

TEST_F(RunApi, OptionsAreCheckedAndNamedAsFields) {
  const spall::Job job = constant_capacity();
  EXPECT_EQ(refusal([&] { spall::run({.job = job, .paths = -5}); }), "`paths`: must be 1 or more, got -5");
  EXPECT_TRUE(mentions(refusal([&] { spall::run({.job = job, .max_seconds = NAN}); }), "`max_seconds`"));
  EXPECT_TRUE(mentions(refusal([&] { spall::run({.job = job, .hardware = {"cdua"}}); }), "`backend`"));
  EXPECT_TRUE(mentions(refusal([&] { spall::run({.job = job, .shard = {4, 4}}); }), "`shard=4/4`"));
  EXPECT_TRUE(mentions(refusal([] { spall::run({}); }), "no job is given"));
}

}  // namespace
}  // namespace api_test
