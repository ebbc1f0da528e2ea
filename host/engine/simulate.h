// Takes a simulation on until it has its paths or a stopping rule ends it.
#pragma once

#include "host/engine/engine.h"
#include "host/engine/simulation.h"

namespace spall {

struct RunControl {
  double max_seconds = kInfinity;  ///< of this call
  double checkpoint_seconds = 60;
  std::function<void(const Simulation&)> on_checkpoint = {};
  std::function<void(double share_done)> on_progress = {};
  const Sampling* sampling = nullptr;  ///< for a new simulation, in place of the one that its job would get
};

/// `simulation` is new or was stored for this job. It ends with the same tally however often it is
/// stopped on the way, by its limits or by the current Call. A device failure does not throw: see
/// Simulation::stop and the message returned.
std::string simulate(const CheckedJob& job, Engine& engine, Simulation& simulation,
                     const RunControl& control = {});

}  // namespace spall
