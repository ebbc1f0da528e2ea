// Standard error: the log, a progress bar on a terminal, and the signals that end a run early.
#pragma once

#include <atomic>

#include "host/engine/ledger.h"

namespace spall {

/// Log lines then clear the bar before they print.
void send_log_to_terminal();

/// Appears after half a second, with the time left, and leaves no trace.
class ProgressBar {
 public:
  explicit ProgressBar(double most_seconds = kInfinity) : most_seconds_(most_seconds) {}
  ~ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  void update(double share_done);
  std::function<void(double)> callback() {
    return [this](double share) { update(share); };
  }

 private:
  Stopwatch watch_;
  double most_seconds_;
  double last_drawn_ = 0.4;
  std::optional<double> first_share_;  ///< a resumed run does not start from nothing
};

/// From now on SIGINT and SIGTERM set the flag instead of ending the program.
const std::atomic<bool>& catch_interrupts();

}  // namespace spall
