// Whether screening pays for a margin.
#pragma once

#include "host/models/limit_state/problem.h"

namespace spall {

/// Why screening would be no quicker, from a trial of a few lives that depends on the problem alone. Empty if
/// it would.
std::string drawback_of_screening(const LimitStateProblem& problem, const TimeGrid& grid);

}  // namespace spall
