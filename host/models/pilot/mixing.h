// From clusters to a density.
#pragma once

#include "host/models/pilot/pilot.h"

namespace spall {

/// Each cluster has an equal share, as their masses are yet to be found.
Density density_for_trial(const std::vector<FailureCluster>& clusters);

/// For a run: the stages' clusters, and parts that bound the weights wherever else a life may fail.
Density density_for_run(const std::vector<PilotStage>& stages, const Plan& plan);

}  // namespace spall
