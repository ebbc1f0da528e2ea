#include "host/base/parallel.h"

#include <omp.h>

#include <atomic>
#include <exception>

namespace spall {

int available_threads() { return omp_get_num_procs(); }

void set_host_threads(int threads) { omp_set_num_threads(threads > 0 ? threads : available_threads()); }

void parallel_for(size_t count, const std::function<void(size_t)>& body) {
  std::exception_ptr error;
  std::atomic<size_t> failed = count;
#pragma omp parallel for schedule(dynamic) if (count > 1 && !omp_in_parallel())
  for (size_t i = 0; i < count; ++i) {
    try {
      if (i < failed) body(i);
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
