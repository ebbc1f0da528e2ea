// A margin that is followed in continuous time.
#pragma once

#include "host/models/limit_state/problem.h"

namespace spall {

/// The work grows with the correlation times in a life, and at this many a life takes milliseconds.
constexpr double kMostCorrelationTimes = 5e5;

/// With a tuning, which needs `screened`, it works by scores.
Plan continuous_plan(const LimitStateProblem& problem, const TimeGrid& grid, bool screened,
                     const Tuning* tuning = nullptr);

}  // namespace spall
