#include "host/engine/batch_sizer.h"

namespace spall {

uint64_t BatchSizer::size() const {
  const auto wanted = static_cast<uint64_t>(std::min(size_, largest_));
  // Whole waves, since a part of one takes as long.
  if (appetite_.is_gpu) return std::max<uint64_t>(wanted / appetite_.fill, 1) * appetite_.fill;
  return std::max(appetite_.fill, (wanted / kLeastBatch + 1) * kLeastBatch);
}

uint64_t BatchSizer::least() const { return target() > seconds_ ? size() : appetite_.fill; }

double BatchSizer::target() const {
  if (!appetite_.is_gpu || !quickest_) return seconds_;
  // A signal waits for the batch in hand, so beyond a second there is less to spare.
  const double worthwhile = std::min(4 * *quickest_, std::max(1.0, 2.5 * *quickest_));
  return std::max(seconds_, appetite_.has_watchdog ? std::min(worthwhile, kWatchdogSeconds) : worthwhile);
}

void BatchSizer::record(uint64_t paths, double seconds) {
  constexpr double kMostGrowth = 8;
  if (paths >= appetite_.fill) quickest_ = std::min(quickest_.value_or(seconds), seconds);
  // The last paths of a round say nothing of a full GPU.
  if (appetite_.is_gpu && paths < size() && seconds <= target()) return;

  const auto done = static_cast<double>(paths);
  size_ = std::clamp(done * target() / std::max(seconds, 1e-9), 1.0,
                     kMostGrowth * (appetite_.is_gpu ? done : size_));
}

std::optional<double> BatchSizer::overrun() const {
  return appetite_.has_watchdog && quickest_ > kWatchdogSeconds ? quickest_ : std::nullopt;
}

}  // namespace spall
