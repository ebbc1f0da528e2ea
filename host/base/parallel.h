// Loops over the machine's cores.
#pragma once

#include "host/base/common.h"

namespace spall {

/// The cores that this process may use.
int available_threads();

/// Limits parallel_for in the calling thread. 0 means all cores.
void set_host_threads(int threads);

/// Calls body(0) ... body(count - 1) in any order. If calls throw, the exception of the lowest
/// index is thrown on, so the outcome does not depend on the number of threads.
void parallel_for(size_t count, const std::function<void(size_t)>& body);

}  // namespace spall
