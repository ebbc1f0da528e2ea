// Other processes that take paths from a ledger. spall-mpi plugs some in.
#pragma once

#include "host/base/log.h"
#include "host/engine/hardware.h"
#include "host/engine/ledger.h"
#include "host/models/sampling.h"

namespace spall {

class Cluster {
 public:
  virtual ~Cluster() = default;
  virtual int ranks() const = 0;
  /// Fills in this process's place on its machine.
  virtual void place(Hardware& hardware) const = 0;
  /// Tells the user if the launcher has bound ranks to one core each.
  virtual void note_binding() const = 0;
  /// The job that later batches belong to, and the back end that this process has for it.
  virtual void announce(const CheckedJob& job, const Sampling& sampling, const Hardware& hardware,
                        const std::string& backend) = 0;
  /// Whether any other rank is still at work.
  virtual bool has_helpers() const = 0;
  /// How many of the other ranks have run paths of that job on each back end.
  virtual std::map<std::string, int> helpers_backends() const = 0;
  /// Collects finished batches and hands out new ones, without waiting. Returns whether any are out.
  virtual bool serve(Ledger& ledger) = 0;
};

/// The one that commands simulate on, if it is not null. It belongs to a thread, as MPI's calls do.
inline thread_local Cluster* plugged_cluster = nullptr;

/// For a command that looks at the hardware, which might be taken for that of all the ranks.
inline void note_that_ranks_are_left_out() {
  if (plugged_cluster == nullptr) return;
  if (plugged_cluster->ranks() > 1)
    note("this covers rank 0 alone; for the others, start plain spall on each machine");
  plugged_cluster->note_binding();
}

}  // namespace spall
