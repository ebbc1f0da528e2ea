// Failures that no handler can catch, which would otherwise end the program with a misleading status.
#pragma once

namespace spall::cli {

/// While it lives, two ends of the program are reported as failures of the system: running out of memory
/// where nothing may throw, and the exit by which OpenMP answers a thread that cannot start.
class FatalErrors {
 public:
  FatalErrors();
  ~FatalErrors();
  FatalErrors(const FatalErrors&) = delete;
  FatalErrors& operator=(const FatalErrors&) = delete;
};

}  // namespace spall::cli
