// Loops over the machine's cores.
#pragma once

#include "host/base/cores.h"

namespace spall {

/// Limits parallel_for in the calling thread while it lives. 0 only keeps it within the available threads.
class ThreadLimit {
 public:
  explicit ThreadLimit(int threads);
  ~ThreadLimit();
  ThreadLimit(const ThreadLimit&) = delete;
  ThreadLimit& operator=(const ThreadLimit&) = delete;

 private:
  int before_;
};

/// Calls body(0) ... body(count - 1) in any order. If calls throw, the exception of the lowest
/// index is thrown on, so the outcome does not depend on the number of threads. Once the current
/// Call is stopped, no further body starts and Cancelled is thrown.
void parallel_for(size_t count, const std::function<void(size_t)>& body);

}  // namespace spall
