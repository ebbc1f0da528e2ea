// The messages between rank 0 and the others.
#pragma once

#include "host/engine/sharing.h"

namespace spall::mpi {

enum class Tag {
  job,       ///< from rank 0: the version, the job and the hardware, as JSON
  range,     ///< from rank 0: a PathRange to run
  abandon,   ///< from rank 0: drop that range, if it is still running
  quit,      ///< from rank 0
  appetite,  ///< to rank 0: the rank's Appetite, before its first tally of a job
  backend,   ///< to rank 0: what it runs on and why, as JSON, before the first tally from that
  tally,     ///< to rank 0: the cells of that range
  dropped,   ///< to rank 0: the range was abandoned
  fault,     ///< to rank 0: why the range could not be run
};

struct Message {
  int source;
  Tag tag;
  std::string bytes;
};

void send(int rank, Tag tag, const void* data, size_t size);
/// Does not wait.
std::optional<Message> receive();

/// Of this process, among all and among those on its machine.
struct Place {
  int rank = 0, ranks = 1;
  int bound_ranks = 0;  ///< those of all that have one core each
  std::string host;
  Neighbours neighbours;
};

/// Every rank must call it.
Place find_place();

}  // namespace spall::mpi
