#include "fatal_errors.h"

#include <atomic>
#include <cstdio>
#include <cstdlib>

#include "command.h"

namespace spall::cli {
namespace {

std::atomic<bool> at_work = false;

/// It takes no memory. Files are only ever replaced whole, so the last checkpoint stands.
[[noreturn]] void leave_with(const char* reason) {
  std::fprintf(stderr, "error: %s\n", reason);
  std::_Exit(static_cast<int>(Exit::system_failure));
}

[[noreturn]] void on_terminate() {
  try {
    if (const std::exception_ptr error = std::current_exception()) std::rethrow_exception(error);
  } catch (const std::bad_alloc&) {
    leave_with("out of memory");
  } catch (const std::exception& error) {
    std::fprintf(stderr, "error: %s\n", error.what());
  }
  if (errno == ENOMEM) leave_with("out of memory");  // there was none even for the exception
  std::abort();
}

}  // namespace

FatalErrors::FatalErrors() {
  at_work = true;
  std::set_terminate(on_terminate);
  std::atexit([] {
    if (at_work) leave_with("out of memory or of threads");
  });
}

FatalErrors::~FatalErrors() { at_work = false; }

}  // namespace spall::cli
