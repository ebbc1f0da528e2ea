// One call of the library: its monitor, and the warnings that it has logged.
#pragma once

#include <spall/monitor.h>

#include <atomic>
#include <exception>
#include <mutex>
#include <thread>

#include "host/base/common.h"
#include "host/base/stopwatch.h"

namespace spall {

/// While it lives, the functions below and the log find it from the thread that made it. So code at any
/// depth can report and be stopped, with no argument passed down to it.
class Call {
 public:
  explicit Call(Monitor monitor = {});
  ~Call();
  Call(const Call&) = delete;
  Call& operator=(const Call&) = delete;

  /// Null outside any call.
  static Call* current();

  /// Makes a helper thread part of a call, which may be null.
  class Guest {
   public:
    explicit Guest(Call* call);
    ~Guest();
    Guest(const Guest&) = delete;
    Guest& operator=(const Guest&) = delete;

   private:
    Call* outer_;
  };

  /// While it lives, the current call counts as stopped once so many seconds have passed.
  class TimeLimit {
   public:
    explicit TimeLimit(double seconds);
    ~TimeLimit();
    TimeLimit(const TimeLimit&) = delete;
    TimeLimit& operator=(const TimeLimit&) = delete;
  };

  bool has_monitor() const { return static_cast<bool>(monitor_); }
  void add_warning(const std::string& warning);
  Names warnings() const;

  void set_progress(double share_done) { share_done_ = share_done; }
  /// Asks the monitor, if this is the caller's thread and it has not just been asked.
  bool stop_requested();
  /// Throws what the monitor threw, if it did.
  void rethrow_from_monitor() const;

 private:
  Monitor monitor_;
  std::thread::id owner_ = std::this_thread::get_id();
  Stopwatch watch_;
  double next_asking_ = 0;
  std::atomic<double> share_done_ = kUndefined;
  std::atomic<double> deadline_ = kInfinity;
  std::atomic<bool> stopped_ = false;
  std::exception_ptr monitor_error_;

  mutable std::mutex mutex_;
  Names warnings_;
  std::set<std::string> seen_;

  Call* outer_;
};

/// Those that the current call has logged, and then `more`, each once.
Names warnings_of_call(const Names& more = {});

/// Of the whole call, from 0 to 1.
void report_progress(double share_done);

/// For work that keeps what it has done.
bool stop_requested();
/// For work that is of no use unless finished. Throws Cancelled.
void throw_if_stopped();

}  // namespace spall
