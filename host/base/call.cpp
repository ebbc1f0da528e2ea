#include "host/base/call.h"

namespace spall {
namespace {

/// A monitor may be slow, as one that takes an interpreter's lock is.
constexpr double kSecondsBetweenAskings = 0.004;

thread_local Call* current_call = nullptr;

}  // namespace

Call::Call(Monitor monitor) : monitor_(std::move(monitor)), outer_(std::exchange(current_call, this)) {}
Call::~Call() { current_call = outer_; }
Call* Call::current() { return current_call; }

Call::Guest::Guest(Call* call) : outer_(std::exchange(current_call, call)) {}
Call::Guest::~Guest() { current_call = outer_; }

Call::TimeLimit::TimeLimit(double seconds) {
  SPALL_EXPECT(current_call != nullptr);
  current_call->deadline_ = current_call->watch_.seconds() + seconds;
}

Call::TimeLimit::~TimeLimit() { current_call->deadline_ = kInfinity; }

void Call::add_warning(const std::string& warning) {
  const std::lock_guard lock(mutex_);
  if (seen_.insert(warning).second) warnings_.push_back(warning);
}

Names Call::warnings() const {
  const std::lock_guard lock(mutex_);
  return warnings_;
}

bool Call::stop_requested() {
  if (deadline_ < kInfinity && watch_.seconds() >= deadline_) return true;
  if (stopped_ || !monitor_ || std::this_thread::get_id() != owner_) return stopped_;
  const double seconds = watch_.seconds();
  if (seconds < next_asking_) return false;

  Progress progress{.seconds = seconds};
  if (const double share = share_done_; !std::isnan(share)) progress.share_done = std::clamp(share, 0.0, 1.0);
  try {
    stopped_ = monitor_(progress) == Next::stop;
  } catch (...) {  // it waits until the work so far is saved
    monitor_error_ = std::current_exception();
    stopped_ = true;
  }
  next_asking_ = watch_.seconds() + kSecondsBetweenAskings;
  return stopped_;
}

void Call::rethrow_from_monitor() const {
  if (monitor_error_) std::rethrow_exception(monitor_error_);
}

Names warnings_of_call(const Names& more) {
  SPALL_EXPECT(current_call != nullptr);
  for (const std::string& warning : more) current_call->add_warning(warning);
  return current_call->warnings();
}

void report_progress(double share_done) {
  if (current_call == nullptr) return;
  current_call->set_progress(share_done);
  current_call->stop_requested();
}

bool stop_requested() { return current_call != nullptr && current_call->stop_requested(); }

void throw_if_stopped() {
  if (stop_requested()) throw Cancelled("stopped before there was a result");
}

}  // namespace spall
