// Other processes that take paths from a ledger. spall-mpi plugs some in.
#pragma once

#include "host/engine/hardware.h"
#include "host/engine/ledger.h"
#include "host/models/job.h"

namespace spall {

class Cluster {
 public:
  virtual ~Cluster() = default;
  virtual int ranks() const = 0;
  /// Fills in this process's place on its machine.
  virtual void place(Hardware& hardware) const = 0;
  /// Tells the user if the launcher has bound ranks to one core each.
  virtual void note_binding() const = 0;
  /// The job that later batches belong to.
  virtual void announce(const CheckedJob& job, const Hardware& hardware) = 0;
  /// Collects finished batches and hands out new ones, without waiting. Returns whether any are out.
  virtual bool serve(Ledger& ledger) = 0;
};

/// The one that commands simulate on, if it is not null. It belongs to a thread, as MPI's calls do.
inline thread_local Cluster* plugged_cluster = nullptr;

}  // namespace spall
