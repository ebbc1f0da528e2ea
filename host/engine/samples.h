// Runs a few paths again to record them. A path depends on its index alone, so they are the very
// paths that were counted, on whatever back end.
#pragma once

#include "host/base/output_file.h"
#include "host/engine/simulation.h"

namespace spall {

/// Of all paths and times together, in each channel.
constexpr uint64_t kMaxTrajectoryValues = 5'000'000;

Samples take_samples(const Simulation& simulation, const CheckedJob& job, const Plan& plan);

/// The failure times of a range of paths, on the CPU.
Values failure_times(const Plan& plan, const TimeGrid& grid, uint64_t seed, PathRange range);

/// Failure times for a smooth law to follow. Where the model fails only at steps, each life ended within
/// the step before it was seen to, and is moved there: a law through the ties would be half a step late.
Values spread_over_steps(Values lives, const Model& model);

/// In long form: unit, time, the model's conditions, and its channels.
Table trajectory_table(const Samples& samples, const CheckedJob& job);
FileKind trajectories_kind();

}  // namespace spall
