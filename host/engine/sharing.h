// How the ranks on one machine share out its GPUs and its cores.
#pragma once

#include "host/base/cores.h"

namespace spall {

/// What the launcher has let one rank see. Others may see the same, a part of it, or none of it.
struct Allotment {
  std::map<int, std::string> gpus;  ///< the UUID under each index
  std::vector<int> processors;
  CpuQuota quota;
};

/// Every rank has the same `ranks`, so all come to one answer without a message.
struct Neighbours {
  std::vector<Allotment> ranks;  ///< none for a process on its own
  size_t own = 0;

  /// The indices of this rank's GPUs. Each GPU gets one rank, and more only where a rank would have none.
  /// `wanted` are indices too, or none for all.
  std::vector<int> own_gpus(const std::vector<int>& wanted) const;
  /// At least one.
  int own_threads() const;
};

}  // namespace spall
