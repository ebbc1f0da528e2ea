#include "host/cli/progress.h"

#include <unistd.h>

#include <csignal>

#include "host/base/log.h"

namespace spall {
namespace {

std::atomic<bool> bar_shown = false;
std::atomic<bool> interrupt_seen = false;

const char* erase_bar() { return bar_shown.exchange(false) ? "\r\033[K" : ""; }

std::string duration_text(double seconds) {
  if (seconds < 90) return fmt::format("{:.0f} s", std::ceil(seconds));
  return seconds < 5400 ? fmt::format("{:.0f} min", seconds / 60) : fmt::format("{:.1f} h", seconds / 3600);
}

}  // namespace

void send_log_to_terminal() {
  set_log_handler([](const std::string& line) {
    std::fflush(stdout);
    std::fprintf(stderr, "%s%s\n", erase_bar(), line.c_str());
  });
}

ProgressBar::~ProgressBar() { std::fputs(erase_bar(), stderr); }

void ProgressBar::update(double share_done) {
  const double seconds = watch_.seconds();
  if (!first_share_) first_share_ = share_done;
  if (seconds < last_drawn_ + 0.1) return;
  last_drawn_ = seconds;
  if (isatty(STDERR_FILENO) == 0) return;
  const double share = std::clamp(share_done, 0.0, 1.0);
  const double left =
      std::min(share > *first_share_ ? seconds * (1 - share) / (share - *first_share_) : kInfinity,
               std::max(most_seconds_ - seconds, 0.0));
  const std::string filled(static_cast<size_t>(share * 30), '#');
  fmt::print(stderr, "\r[{:-<30}] {:3.0f} %  {}\033[K", filled, 100 * share,
             std::isinf(left) ? "" : duration_text(left) + " left");
  bar_shown = true;
}

const std::atomic<bool>& catch_interrupts() {
  for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, [](int) { interrupt_seen = true; });
  return interrupt_seen;
}

}  // namespace spall
