#include "host/study/backends.h"

#include "host/base/call.h"
#include "host/base/log.h"
#include "host/base/text.h"
#include "host/engine/simulation.h"

namespace spall {
namespace {

/// An odd count, which leaves the last vector part full, and then as many paths as take a moment.
uint64_t quick_path_count(const Plan& plan) {
  constexpr uint64_t kLeastPaths = 4001;
  constexpr double kEvents = 2e5;
  return kLeastPaths + static_cast<uint64_t>(kEvents / plan.events_per_path);
}

class Comparer {
 public:
  explicit Comparer(uint64_t paths) : paths_(paths) {
    for (const Hardware& hardware : working_backends(outcome.untested)) engines_.emplace_back(hardware);
  }

  /// Adds a row for each engine. The first is the scalar one.
  void compare(const CheckedJob& job, const std::string& method) {
    const Plan plan = sampling_by(job, method).plan(job);
    const auto [range, scalar] = telling_run(job, plan);
    std::vector<Engine> working;
    for (Engine& engine : engines_) {
      try {
        const Tally tally = working.empty() ? scalar : engine.run(plan, job.seed, range);
        std::optional<uint64_t> failures;
        if (!plan.weighted()) failures = make_curve(plan, job.grid().times(), tally).failures.back();
        outcome.checks.push_back({job.model_name, method, engine.backend(), engine.device(), range.size(),
                                  failures, tally.cells == scalar.cells});
        working.push_back(std::move(engine));
      } catch (const SystemError& error) {
        if (engine.backend() != "cuda") throw;
        outcome.device_failed = true;
        outcome.untested.push_back(
            fmt::format("{}, from {} on: {}", engine.device(), job.model_name, error.what()));
      }
    }
    engines_ = std::move(working);
  }

  BackendComparison outcome;

 private:
  /// The paths that were asked for, doubled until enough fail, and their scalar tally.
  std::pair<PathRange, Tally> telling_run(const CheckedJob& job, const Plan& plan) {
    constexpr uint64_t kEnoughForAny = 1'000'000;
    for (uint64_t count = paths_ > 0 ? paths_ : quick_path_count(plan);; count = 2 * count + 1) {
      const uint64_t first = (uint64_t{1} << 32) - count / 2;
      Tally tally = engines_.at(0).run(plan, job.seed, {first, first + count});
      if (failures_in(job, plan, tally) >= kFailuresToCompare)
        return {PathRange{first, first + count}, std::move(tally)};
      SPALL_EXPECT(count < kEnoughForAny);
    }
  }

  uint64_t paths_;
  std::vector<Engine> engines_;
};

CheckedJob changed_example(const ModelType& type, const Names& settings) {
  Document document = Document::parse(std::string(example_jobs().at(type.example)), type.example);
  for (const std::string& setting : settings) document.set(setting);
  return CheckedJob(document);
}

BackendSpeed time_backend(const CheckedJob& job, const Plan& plan, const Hardware& hardware, uint64_t paths,
                          double seconds) {
  Engine engine(hardware);
  engine.run(plan, job.seed, {0, 1});  // a GPU compiles its kernels at first use

  Ledger ledger(PathSet({0, paths > 0 ? paths : kMaxPaths}), plan.cells);
  const Stopwatch watch;
  engine.run(plan, job.seed, ledger, [&] {
    throw_if_stopped();
    if (paths == 0 && watch.seconds() > seconds) ledger.close();
  });
  const double taken = watch.seconds();

  return {.backend = engine.backend(),
          .device = engine.device(),
          .paths = ledger.paths_done(),
          .seconds = taken,
          .paths_per_second = static_cast<double>(ledger.paths_done()) / taken,
          .pf = make_curve(plan, job.grid().times(), ledger.tally()).pf.back()};
}

}  // namespace

std::vector<Hardware> working_backends(Names& faults) {
  std::vector<kernel::CudaDeviceInfo> working;
  for (const auto& gpu : survey_gpus().devices) {
    try {
      Worker(gpu).try_kernel();
      working.push_back(gpu);
    } catch (const SystemError& error) {
      warn("{}", faults.emplace_back(cannot_be_used(gpu.index, gpu.name, error.what())));
    }
  }
  return every_backend(working);
}

double failures_in(const CheckedJob& job, const Plan& plan, const Tally& tally) {
  const SimulatedCurve curve = make_curve(plan, job.grid().times(), tally);
  if (!plan.weighted()) return static_cast<double>(curve.failures.back());
  const auto paths = static_cast<double>(tally.paths.size());
  return curve.pf.back() > 0 ? paths / (1 + paths * square(curve.std_error.back() / curve.pf.back())) : 0;
}

BackendComparison compare_backends(uint64_t paths) {
  Comparer comparer(paths);
  for (const ModelType& type : model_types()) {
    const CheckedJob rare = changed_example(type, {});
    const CheckedJob common = changed_example(type, type.often_failing);
    for (const Method& method : rare.model->simulation_methods()) {
      // Weights are at their most uneven where failure is rare.
      if (method.obstacle.empty()) comparer.compare(method.name == "importance" ? rare : common, method.name);
    }
  }
  return comparer.outcome;
}

std::vector<BackendSpeed> time_backends(const CheckedJob& job, const Plan& plan,
                                        const std::vector<Hardware>& choices, uint64_t paths,
                                        double seconds) {
  std::vector<BackendSpeed> speeds;
  for (const Hardware& hardware : choices) {
    try {
      speeds.push_back(time_backend(job, plan, hardware, paths, seconds));
    } catch (const SystemError& error) {
      if (choices.size() == 1 || hardware.backend != "cuda") throw;
      warn("a back end is left out: {}", error.what());
    }
  }
  return speeds;
}

}  // namespace spall
