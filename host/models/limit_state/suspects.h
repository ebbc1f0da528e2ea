// The lives that could fail a margin that does not change: those outside a box of inputs that bounds prove
// safe.
#pragma once

#include "host/models/plan.h"
#include "kernels/formula/program.h"

namespace spall {

/// Leaves the plan as it is unless such a box holds most lives.
void find_suspects(const kernel::Formula& formula, const kernel::Joint& joint, Plan& plan);

}  // namespace spall
