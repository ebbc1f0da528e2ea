#include "host/store/groups.h"

namespace spall {
namespace {

/// The pf at time 0 was not kept. It is 0 if no life can fail then, or if none failed in the first step.
void migrate_simulation(Simulation& simulation, const Model* model) {
  simulation.paths_without_start = simulation.paths();
  const bool starts_safe = model != nullptr && !model->can_fail_at_start();
  simulation.curve.start = starts_safe ? Bounded{0, 0, 0} : start_within(simulation.curve);
  simulation.curve.kind = model != nullptr ? model->simulated_kind() : CurveKind::first_passage_at_steps;
}

void migrate_solution(Solution& solution, const Model* model) {
  const bool starts_safe = (model != nullptr && !model->can_fail_at_start()) || solution.pf[0] == 0;
  solution.start = starts_safe ? 0 : kUndefined;
  solution.approximate = solution.method != "exact";

  // These methods stored an error of 0, and did not say at which times they had failed to converge.
  const bool of_margin = contains(Names{"fosm", "form", "sorm"}, solution.method);
  if (of_margin || solution.method == "phase-type")
    solution.error.assign(solution.pf.size(),
                          solution.details.facts.value("converged", true) ? kUndefined : kInfinity);
  if (of_margin) solution.kind = CurveKind::point_in_time;
}

}  // namespace

void migrate_from_format_1(Result& result) {
  std::shared_ptr<const Model> model;
  try {
    const CheckedJob job = CheckedJob::from_resolved(result.job);
    model = job.model;
    result.grid = job.grid();
  } catch (const InputError&) {  // the figures are shown even so
    if (result.has_curve()) result.grid = {result.time().back(), result.time().front(), result.grid.unit};
  }
  if (result.simulation) migrate_simulation(*result.simulation, model.get());
  for (Solution& solution : result.solutions) migrate_solution(solution, model.get());
}

}  // namespace spall
