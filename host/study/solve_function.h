// Solves a job whose margin is a function of the caller's.
#pragma once

#include <spall/margin.h>

#include "host/study/solve.h"

namespace spall {

/// `file`, unless it is empty, keeps the evaluations.
Solution solve_function(const CheckedJob& job, const MarginFunction& function, const Path& file,
                        const SolveOptions& options);

}  // namespace spall
