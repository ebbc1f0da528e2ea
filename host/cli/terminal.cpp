#include "terminal.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <csignal>
#include <mutex>
#include <set>

namespace spall::cli {
namespace {

std::atomic<bool> bar_shown = false;
std::atomic<bool> signal_seen = false;

std::string duration_text(double seconds) {
  if (seconds < 90) return fmt::format("{:.0f} s", std::ceil(seconds));
  if (seconds < 90 * 60) return fmt::format("{:.0f} min", seconds / 60);
  return fmt::format("{:.1f} h", seconds / 3600);
}

class ProgressBar {
 public:
  explicit ProgressBar(std::optional<double> most_seconds) : most_seconds_(most_seconds) {}

  Next operator()(const Progress& progress) {
    if (!progress.share_done) return Next::go_on;
    const Moment now{*progress.share_done, progress.seconds};
    if (!first_) first_ = now;
    if (now.seconds >= next_drawing_ && isatty(STDERR_FILENO) != 0) draw(*first_, now);
    return Next::go_on;
  }

 private:
  static constexpr double kFirstDrawing = 0.5;
  static constexpr double kSecondsBetweenDrawings = 0.1;
  static constexpr size_t kWidth = 30;

  struct Moment {
    double share, seconds;
  };

  void draw(const Moment& first, const Moment& now) {
    const double working = now.seconds - first.seconds;
    double left = now.share > first.share ? working * (1 - now.share) / (now.share - first.share) : HUGE_VAL;
    if (most_seconds_) left = std::clamp(*most_seconds_ - working, 0.0, left);

    const std::string filled(static_cast<size_t>(now.share * kWidth), '#');
    const std::string bar = fmt::format("\r[{:-<{}}] {:3.0f} %  {}\033[K", filled, kWidth, 100 * now.share,
                                        std::isinf(left) ? "" : duration_text(left) + " left");
    std::fputs(bar.c_str(), stderr);
    bar_shown = true;
    next_drawing_ = now.seconds + kSecondsBetweenDrawings;
  }

  std::optional<double> most_seconds_;
  std::optional<Moment> first_;  ///< a resumed run does not start from nothing
  double next_drawing_ = kFirstDrawing;
};

}  // namespace

void erase_progress_bar() {
  if (bar_shown.exchange(false)) std::fputs("\r\033[K", stderr);
}

void print_log_line(const std::string& line) {
  static std::mutex mutex;
  static std::set<std::string> printed;
  const std::lock_guard lock(mutex);
  if (!printed.insert(line).second) return;
  std::fflush(stdout);
  erase_progress_bar();
  std::fprintf(stderr, "%s\n", line.c_str());
}

void print_error(std::string_view message) {
  std::fflush(stdout);
  erase_progress_bar();
  std::fprintf(stderr, "error: %.*s\n", static_cast<int>(message.size()), message.data());
}

Monitor progress_bar(std::optional<double> most_seconds) { return ProgressBar(most_seconds); }

Monitor stopping_at_signals(Monitor monitor) {
  return [monitor = std::move(monitor), catching = false](const Progress& progress) mutable {
    // Until the work has begun there is nothing to keep, and a wait for input must be able to end.
    if (!catching) {
      const auto take_note = [](int) { signal_seen = true; };
      for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, take_note);
      if (std::signal(SIGHUP, SIG_IGN) != SIG_IGN) std::signal(SIGHUP, take_note);  // under nohup it goes on
      catching = true;
    }
    return signal_seen ? Next::stop : monitor(progress);
  };
}

void outlive_closed_pipes(bool outlive) { std::signal(SIGPIPE, outlive ? SIG_IGN : SIG_DFL); }

bool was_signalled() { return signal_seen; }

}  // namespace spall::cli
