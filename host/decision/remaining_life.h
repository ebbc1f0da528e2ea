// The life that remains from the last observation.
#pragma once

#include "host/decision/service_life.h"

namespace spall {

/// Each is a service life, less the time of the last observation, and no less than 0.
struct RemainingLife {
  std::optional<ServiceLife> to_target;
  /// Until 5 % and half of the structures that stand at that time have failed. Unknown if hardly any stands.
  ServiceLife to_first_failures, to_median;
  bool has_failed = false;  ///< surely, by that time
};

/// `life` is that of the job's target, if it has one.
RemainingLife judge_remaining_life(const KnownCurve& cumulative, const std::optional<ServiceLife>& life,
                                   double last_time);

std::string remaining_life_sentence(const RemainingLife& life, const TimeGrid& grid, double last_time);

}  // namespace spall
