// Finds where a model fails, in normal scores, and a density to sample there: see docs/rare-events.md.
#pragma once

#include "host/models/pilot/clusters.h"

namespace spall {

/// The failures by one step of the curve.
struct PilotStage {
  size_t step;
  std::vector<FailureCluster> clusters;  ///< their masses add up to about pf
  std::optional<PilotEstimate> estimate = {};
  double relative_variance = kInfinity;  ///< of one weighted path, in a trial
};

struct Pilot {
  /// The horizon's first. Its clusters are empty if no life was seen to fail.
  std::vector<PilotStage> stages;
  Density density;
  size_t unresolved_steps;  ///< as in Tuning

  Tuning tuning() const;
};

enum class PilotScope { horizon, whole_curve };

/// `plan` is a model's scored one. The outcome depends on that and the seed alone.
Pilot run_pilot(const Plan& plan, uint64_t seed, PilotScope scope,
                kernel::Target target = simd_targets().front().target);

}  // namespace spall
