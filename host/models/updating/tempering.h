// Finds a density for the lives that agree with the observations: see docs/observations.md.
#pragma once

#include "host/models/job.h"

namespace spall {

/// How much of a run goes to lives that fail, where those are rare.
enum class RareFailures { left, where_cheap, sought };

/// The outcome depends on the job alone. Refuses observations that no life agrees with.
Updating tune_to_observations(const CheckedJob& job, RareFailures failures);

}  // namespace spall
