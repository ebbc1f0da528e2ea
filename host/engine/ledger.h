// Hands out paths to workers and sums what they report.
#pragma once

#include <mutex>

#include "host/base/stopwatch.h"
#include "host/engine/path_set.h"

namespace spall {

/// The cells of a Plan, summed over some paths. Integer sums do not depend on their order.
struct Tally {
  PathSet paths;
  std::vector<__uint128_t> cells;

  void add(const Tally& other);
};

constexpr uint64_t kLeastBatch = 64;

/// Safe to use from any thread.
class Ledger {
 public:
  Ledger(PathSet wanted, size_t cells) : pending_(std::move(wanted)) { tally_.cells.resize(cells); }

  /// At most `count` paths; fewer near the end, so that workers finish together.
  std::optional<PathRange> take(uint64_t count);
  /// Returns paths that a worker could not finish.
  void give_back(PathRange range);

  template <class Cell>
  void commit(PathRange range, const std::vector<Cell>& cells) {
    const std::lock_guard lock(mutex_);
    tally_.paths.add(range);
    for (size_t i = 0; i < cells.size(); ++i) tally_.cells[i] += cells[i];
  }

  /// Nothing more is handed out.
  void close();
  /// Closes it, and has workers drop the batches in hand, whose paths they give back.
  void abandon();
  bool abandoned() const;
  /// For a kernel to watch.
  const bool* abandoned_flag() const { return &abandoned_; }

  bool has_work() const;
  uint64_t paths_done() const;
  Tally tally() const;

 private:
  mutable std::mutex mutex_;
  PathSet pending_;
  Tally tally_;
  bool closed_ = false;
  bool abandoned_ = false;  ///< written atomically, as kernels read it without the lock
};

/// Sizes a worker's batches so that each takes about the same time, whatever its speed.
class BatchSizer {
 public:
  BatchSizer(double first_size, double seconds, double largest)
      : size_(std::max(first_size, 1.0)), seconds_(seconds), largest_(largest) {}

  /// A whole number of the widest lanes.
  uint64_t size() const {
    return (static_cast<uint64_t>(std::min(size_, largest_)) / kLeastBatch + 1) * kLeastBatch;
  }
  void record(uint64_t paths, double seconds) {
    size_ = std::clamp(static_cast<double>(paths) * seconds_ / std::max(seconds, 1e-9), 1.0, 8 * size_);
  }

 private:
  double size_, seconds_, largest_;
};

}  // namespace spall
