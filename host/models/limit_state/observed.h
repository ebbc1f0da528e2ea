// The plans of a limit-state job with observations.
#pragma once

#include "host/models/limit_state/problem.h"
#include "host/models/updating/observed_plan.h"

namespace spall {

/// Its expressions, its processes and its margin. `obstacle` stands against reading what depends on a
/// process.
std::vector<Observable> observables_of(const LimitStateProblem& problem, const std::string& obstacle);

bool reads_processes(const LimitStateProblem& problem, const Observations& observations);

Plan observed_continuous_plan(const LimitStateProblem& problem, const TimeGrid& grid, ObservedPlan observed);
Plan observed_grid_plan(const LimitStateProblem& problem, const TimeGrid& grid, ObservedPlan observed);

}  // namespace spall
