// Sets of path indices.
#pragma once

#include "host/base/common.h"

namespace spall {

/// The indices first, first + 1, ..., end - 1.
struct PathRange {
  uint64_t first, end;

  uint64_t size() const { return end - first; }
  bool operator==(const PathRange&) const = default;
};

class PathSet {
 public:
  PathSet() = default;
  explicit PathSet(PathRange range) { add(range); }

  void add(PathRange range);
  void add(const PathSet& other);
  PathSet without(const PathSet& other) const;
  /// Removes and returns at most `count` of the lowest indices. The set must not be empty.
  PathRange take(uint64_t count);

  uint64_t size() const;
  bool empty() const { return ranges_.empty(); }
  /// Rising, and no two touch.
  const std::vector<PathRange>& ranges() const { return ranges_; }

 private:
  std::vector<PathRange> ranges_;
};

/// Part `index` of `count`, from 0.
struct Shard {
  uint64_t index = 0, count = 1;

  PathRange of(uint64_t paths) const;
};

}  // namespace spall
