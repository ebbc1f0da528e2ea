// A margin that is checked only on the time grid and at pulses, and what that misses.
#pragma once

#include "host/models/limit_state/problem.h"
#include "kernels/models/limit_state_grid.h"

namespace spall {

/// With a tuning, it takes the variables by scores.
Plan grid_plan(const LimitStateProblem& problem, const TimeGrid& grid, const Tuning* tuning);
/// The kernel of that plan.
kernel::GridLimitStateKernel store_grid_checks(const LimitStateProblem& problem, const TimeGrid& grid,
                                               Plan& plan, const Tuning* tuning);

/// Whether the steps are too long to show most of a process's peaks.
bool is_too_coarse_for(const ProcessLaw& process, const TimeGrid& grid);

/// Roughly what a pf from checks on the grid becomes in continuous time, if that process decides the
/// failures.
double pf_between_steps(const ProcessLaw& process, const TimeGrid& grid, double pf);

}  // namespace spall
