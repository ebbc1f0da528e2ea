// How many paths a worker takes at a time.
#pragma once

#include "host/engine/ledger.h"

namespace spall {

/// What a worker, or a rank with all its workers, needs of its batches.
struct Appetite {
  uint64_t fill = kLeastBatch;  ///< the paths that it runs at once; fewer would take no less time
  bool is_gpu = false;
  bool has_watchdog = false;
};

/// Half of the two seconds after which Windows resets a display's GPU.
constexpr double kWatchdogSeconds = 1;

/// Sizes batches so that each takes about `seconds`, whatever the worker's speed.
///
/// On a GPU no batch takes less than its longest life, however few its paths. Where that is long, batches
/// aim at a few times as much, so that the device spends most of each at work, not waiting for the last
/// lives.
class BatchSizer {
 public:
  BatchSizer(double first_size, double seconds, double largest, const Appetite& appetite = {})
      : size_(std::max(first_size, 1.0)), seconds_(seconds), largest_(largest), appetite_(appetite) {}

  /// A whole number of the widest lanes.
  uint64_t size() const;
  /// What a batch must keep as the work runs out.
  uint64_t least() const;
  void record(uint64_t paths, double seconds);

  /// The seconds of its quickest batch, if even that comes near the watchdog.
  std::optional<double> overrun() const;

 private:
  double target() const;

  double size_, seconds_, largest_;
  Appetite appetite_;
  std::optional<double> quickest_;  ///< in seconds, of the batches that filled it
};

}  // namespace spall
