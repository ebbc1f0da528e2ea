// What speaks against the error that weighted paths give of themselves.
#pragma once

#include "host/engine/simulation.h"

namespace spall {

/// Adds the facts and warnings of a weighted run, and widens its intervals where they cannot be trusted.
void check_weights(Simulation& simulation, const Plan& plan);

}  // namespace spall
