// A margin that is followed in continuous time.
#pragma once

#include "host/models/limit_state/problem.h"
#include "kernels/passage/sweep.h"

namespace spall {

/// The work grows with the correlation times in a life, and at this many a life takes milliseconds.
constexpr double kMostCorrelationTimes = 5e5;

/// With a tuning, which needs `screened`, it works by scores.
Plan continuous_plan(const LimitStateProblem& problem, const TimeGrid& grid, bool screened,
                     const Tuning* tuning = nullptr);

/// What every such plan holds. It follows the processes that `is_read` marks even if the margin does not use
/// them.
kernel::PassageSweep store_sweep(const LimitStateProblem& problem, const TimeGrid& grid, Plan& plan,
                                 const Tuning* tuning, const std::vector<bool>& is_read = {});

/// For kernel::draw_roots, over a span of time.
kernel::u32 store_rises(const LimitStateProblem& problem, double from, double to, Plan& plan);

}  // namespace spall
