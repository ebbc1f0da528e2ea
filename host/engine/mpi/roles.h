// What rank 0 does, and what the others do.
#pragma once

#include "host/engine/cluster.h"
#include "host/engine/mpi/link.h"

namespace spall::mpi {

/// It hands ranges of paths to the other ranks, each sized to that rank's speed, and adds up the tallies
/// that they return. It dismisses them when it goes.
std::unique_ptr<Cluster> make_coordinator(const Place& place);

/// Runs the ranges that rank 0 sends, until it is dismissed.
void assist(const Place& place);

}  // namespace spall::mpi
