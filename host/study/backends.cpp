#include "host/study/backends.h"

#include "host/engine/simulation.h"

namespace spall {

Table compare_backends(uint64_t paths) {
  std::vector<Engine> engines =
      map_to_vector(every_backend(), [](const Hardware& hardware) { return Engine(hardware); });
  Table table{
      "checks", "", {{"model"}, {"method"}, {"backend"}, {"device"}, {"paths"}, {"failures"}, {"identical"}}};
  for (const ModelType& type : model_types()) {
    const CheckedJob job = CheckedJob::from_resolved(std::string(example_jobs().at(type.example)));
    for (const Method& method : job.model->simulation_methods()) {
      if (!method.obstacle.empty()) continue;
      const Plan plan = job.model->plan(method.name);
      const uint64_t count = paths > 0 ? paths : 4001 + static_cast<uint64_t>(2e5 / plan.events_per_path);
      const uint64_t first = (uint64_t{1} << 32) - count / 2;
      std::optional<Tally> scalar;
      for (Engine& engine : engines) {
        const Tally tally = engine.run(plan, job.seed, {first, first + count});
        if (!scalar) scalar = tally;
        const SimulatedCurve curve = make_curve(plan, job.grid().times(), tally);
        table.rows.push_back({type.name, method.name, engine.backend(), engine.device(), count,
                              plan.weighted() ? Json() : Json(curve.failures.back()),
                              tally.cells == scalar->cells});
      }
    }
  }
  return table;
}

Table time_backends(const CheckedJob& job, const std::vector<Hardware>& choices, uint64_t paths,
                    double seconds) {
  const Plan plan = job.plan();
  Table table{"backends",
              "",
              {{"backend"},
               {"device"},
               {"paths"},
               {"seconds", ".3f"},
               {"paths_per_second", ".3e"},
               {"ratio_to_first", ".1f"},
               {"pf", ".4e"}}};
  for (const Hardware& hardware : choices) {
    Engine engine(hardware);
    engine.run(plan, job.seed, {0, 1});  // a GPU compiles its kernels at first use
    Ledger ledger(PathSet({0, paths > 0 ? paths : kMaxPaths}), plan.cells);
    const Stopwatch watch;
    engine.run(plan, job.seed, ledger, [&] {
      if (paths == 0 && watch.seconds() > seconds) ledger.close();
    });
    const double taken = watch.seconds();
    const double speed = static_cast<double>(ledger.paths_done()) / taken;
    const double first = table.rows.empty() ? speed : table.rows[0][4].get<double>();
    table.rows.push_back({engine.backend(), engine.device(), ledger.paths_done(), taken, speed, speed / first,
                          make_curve(plan, job.grid().times(), ledger.tally()).pf.back()});
  }
  return table;
}

}  // namespace spall
