#include "host/engine/ledger.h"

#include <atomic>

namespace spall {

void Tally::add(const Tally& other) {
  paths.add(other.paths);
  cells.resize(std::max(cells.size(), other.cells.size()));
  for (size_t i = 0; i < other.cells.size(); ++i) cells[i] += other.cells[i];
}

std::optional<PathRange> Ledger::take(uint64_t count, uint64_t least) {
  const std::lock_guard lock(mutex_);
  if (closed_ || pending_.empty()) return std::nullopt;
  return pending_.take(std::min(count, std::max({pending_.size() / 4, count / 8, least})));
}

void Ledger::give_back(PathRange range) {
  const std::lock_guard lock(mutex_);
  pending_.add(range);
}

void Ledger::close() {
  const std::lock_guard lock(mutex_);
  closed_ = true;
}

void Ledger::abandon() {
  const std::lock_guard lock(mutex_);
  closed_ = true;
  std::atomic_ref(abandoned_).store(true);
}

bool Ledger::abandoned() const {
  const std::lock_guard lock(mutex_);
  return abandoned_;
}

bool Ledger::has_work() const {
  const std::lock_guard lock(mutex_);
  return !closed_ && !pending_.empty();
}

uint64_t Ledger::paths_done() const {
  const std::lock_guard lock(mutex_);
  return tally_.paths.size();
}

Tally Ledger::tally() const {
  const std::lock_guard lock(mutex_);
  return tally_;
}

}  // namespace spall
