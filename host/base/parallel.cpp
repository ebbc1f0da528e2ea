#include "host/base/parallel.h"

#include <omp.h>

#include <atomic>
#include <exception>

#include "host/base/call.h"

namespace spall {

int available_threads() { return omp_get_num_procs(); }

ThreadLimit::ThreadLimit(int threads) : before_(omp_get_max_threads()) {
  // Far more threads than cores would only cost memory and time.
  constexpr int kMostPerCore = 4;
  if (threads > 0) omp_set_num_threads(std::min(threads, kMostPerCore * available_threads()));
}

ThreadLimit::~ThreadLimit() { omp_set_num_threads(before_); }

void parallel_for(size_t count, const std::function<void(size_t)>& body) {
  Call* const call = Call::current();
  std::exception_ptr error;
  std::atomic<size_t> failed = count;
#pragma omp parallel for schedule(dynamic) if (count > 1 && !omp_in_parallel())
  for (size_t i = 0; i < count; ++i) {
    if (i >= failed) continue;
    const Call::Guest guest(call);
    try {
      throw_if_stopped();
      body(i);
    } catch (...) {
#pragma omp critical
      if (i < failed) {
        failed = i;
        error = std::current_exception();
      }
    }
  }
  if (error) std::rethrow_exception(error);
}

}  // namespace spall
