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

  /// At most `count` paths; fewer near the end, so that workers finish together, but `least` if there are.
  std::optional<PathRange> take(uint64_t count, uint64_t least = kLeastBatch);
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

}  // namespace spall
