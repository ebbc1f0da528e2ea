#include "host/base/parallel.h"

#include <omp.h>
#include <pthread.h>

#include <atomic>
#include <exception>

#include "host/base/call.h"

namespace spall {

ThreadLimit::ThreadLimit(int threads) : before_(omp_get_max_threads()) {
  // Far more threads than cores would only cost memory and time.
  constexpr int kMostPerCore = 4;
  const int available = available_threads();
  omp_set_num_threads(threads > 0 ? std::min(threads, kMostPerCore * available)
                                  : std::min(before_, available));
}

ThreadLimit::~ThreadLimit() { omp_set_num_threads(before_); }

namespace {

/// A child of fork() has none of its parent's threads, and GNU OpenMP would wait for them for ever. So they
/// end before each fork, and start again when they are next needed.
void end_threads_before_forks() {
  static std::once_flag once;
  std::call_once(once,
                 [] { pthread_atfork([] { omp_pause_resource_all(omp_pause_soft); }, nullptr, nullptr); });
}

/// Only the caller's thread may ask the monitor, so it goes on asking while the others end their last bodies.
void watch_until_done(const std::atomic<size_t>& done, size_t count) {
  constexpr double kSecondsBeforeSleeping = 0.002;  // short loops must not wait for a sleep to end
  const Stopwatch waiting;
  while (done < count && !stop_requested()) {
    if (waiting.seconds() < kSecondsBeforeSleeping) {
      std::this_thread::yield();
    } else {
      std::this_thread::sleep_for(std::chrono::microseconds(200));
    }
  }
}

}  // namespace

void parallel_for(size_t count, const std::function<void(size_t)>& body) {
  end_threads_before_forks();
  Call* const call = Call::current();
  std::exception_ptr error;
  std::atomic<size_t> failed = count;
  std::atomic<size_t> done = 0;
#pragma omp parallel if (count > 1 && !omp_in_parallel())
  {
    const Call::Guest guest(call);
#pragma omp for schedule(dynamic) nowait
    for (size_t i = 0; i < count; ++i) {
      try {
        if (i < failed) {
          throw_if_stopped();
          body(i);
        }
      } catch (...) {
#pragma omp critical
        if (i < failed) {
          failed = i;
          error = std::current_exception();
        }
      }
      ++done;
    }
    if (omp_get_thread_num() == 0 && call != nullptr && call->has_monitor()) watch_until_done(done, count);
  }
  if (error) std::rethrow_exception(error);
}

}  // namespace spall
