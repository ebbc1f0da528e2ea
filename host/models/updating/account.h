// What a result says of its update, whether it was simulated or solved.
#pragma once

#include "host/job/observations.h"
#include "host/models/solution.h"
#include "host/models/updating/updating.h"

namespace spall {

/// Undefined where a method does not give them.
struct InputMoments {
  double mean = kUndefined, sd = kUndefined;
};

/// `log_evidence` lacks Observations::log_constant. `moments` are those of the random inputs.
void describe_update(const Observations& observations, const RandomInputs& inputs, double log_evidence,
                     const std::vector<InputMoments>& moments, Details& details);

/// What the pilot saw of them.
void describe_readings(const Observations& observations, const Updating& updating, Details& details);

}  // namespace spall
