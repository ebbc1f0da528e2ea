// The processors that this process may use, by its affinity and its control group.
#pragma once

#include "host/base/common.h"

namespace spall {

/// The numbers of the logical processors.
std::vector<int> allowed_processors();
/// Whether they are the threads of one core, on a machine that has more.
bool is_one_core_of_several(const std::vector<int>& processors);
/// Under OMP_PROC_BIND, OpenMP binds the first thread to one core, and every new thread inherits that.
void unbind_this_thread();

struct CpuQuota {
  double cores = kInfinity;  ///< the processor time that it allows, in each second
  std::string group;         ///< the same for all processes of a machine that share it
};

/// The tightest of the control groups that hold this process, of version 1 or 2.
const CpuQuota& cpu_quota();
/// The same, given the texts of /proc/self/cgroup and /proc/self/mountinfo.
CpuQuota read_cpu_quota(const std::string& memberships, const std::string& mounts);

/// One for each processor, or as many as the quota keeps busy.
int available_threads();

}  // namespace spall
