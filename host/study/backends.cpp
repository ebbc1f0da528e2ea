#include "host/study/backends.h"

#include "host/base/call.h"
#include "host/engine/simulation.h"

namespace spall {
namespace {

/// An odd count, which leaves the last vector part full, and then as many paths as take a moment.
uint64_t quick_path_count(const Plan& plan) {
  constexpr uint64_t kLeastPaths = 4001;
  constexpr double kEvents = 2e5;
  return kLeastPaths + static_cast<uint64_t>(kEvents / plan.events_per_path);
}

/// A row for each engine. The first is the scalar one.
std::vector<BackendCheck> compare_method(const CheckedJob& job, const std::string& method,
                                         std::vector<Engine>& engines, uint64_t paths) {
  const Plan plan = job.model->plan(method);
  const uint64_t count = paths > 0 ? paths : quick_path_count(plan);
  const uint64_t first = (uint64_t{1} << 32) - count / 2;

  std::vector<BackendCheck> checks;
  std::optional<Tally> scalar;
  for (Engine& engine : engines) {
    const Tally tally = engine.run(plan, job.seed, {first, first + count});
    if (!scalar) scalar = tally;
    std::optional<uint64_t> failures;
    if (!plan.weighted()) failures = make_curve(plan, job.grid().times(), tally).failures.back();
    checks.push_back({job.model_name, method, engine.backend(), engine.device(), count, failures,
                      tally.cells == scalar->cells});
  }
  return checks;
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

std::vector<BackendCheck> compare_backends(uint64_t paths) {
  std::vector<Engine> engines =
      map_to_vector(every_backend(), [](const Hardware& hardware) { return Engine(hardware); });
  std::vector<BackendCheck> checks;
  for (const ModelType& type : model_types()) {
    const CheckedJob job = CheckedJob::from_resolved(std::string(example_jobs().at(type.example)));
    for (const Method& method : job.model->simulation_methods()) {
      if (!method.obstacle.empty()) continue;
      const std::vector<BackendCheck> rows = compare_method(job, method.name, engines, paths);
      checks.insert(checks.end(), rows.begin(), rows.end());
    }
  }
  return checks;
}

std::vector<BackendSpeed> time_backends(const CheckedJob& job, const std::vector<Hardware>& choices,
                                        uint64_t paths, double seconds) {
  const Plan plan = job.plan();
  return map_to_vector(
      choices, [&](const Hardware& hardware) { return time_backend(job, plan, hardware, paths, seconds); });
}

}  // namespace spall
