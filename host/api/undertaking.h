// What run, sweep and resume share: the work, its checkpoints, and how it ends.
#pragma once

#include <spall/options.h>

#include "host/api/results_state.h"
#include "host/engine/simulate.h"

namespace spall {

class Undertaking {
 public:
  /// Checks these options of a request.
  Undertaking(const HardwareChoice& hardware, std::optional<double> max_seconds, double checkpoint);

  /// `simulation` is new, or was stored for this job. It goes into `result`, beside what that holds.
  Results take_on(const CheckedJob& job, Simulation simulation, Result result, Destination& destination,
                  OutputFile* trajectories = nullptr) const;
  /// Runs the cases that are not complete. They must be being built for the destination.
  Results take_on(ResultFile sweep, Destination& destination) const;

 private:
  Hardware hardware_;
  RunControl control_;
};

}  // namespace spall
