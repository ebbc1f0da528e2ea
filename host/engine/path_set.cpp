#include "host/engine/path_set.h"

namespace spall {

void PathSet::add(PathRange range) {
  if (range.first >= range.end) return;
  const auto begin = std::partition_point(ranges_.begin(), ranges_.end(),
                                          [&](const PathRange& r) { return r.end < range.first; });
  auto end = begin;
  for (; end != ranges_.end() && end->first <= range.end; ++end)
    range = {std::min(range.first, end->first), std::max(range.end, end->end)};
  ranges_.insert(ranges_.erase(begin, end), range);
}

void PathSet::add(const PathSet& other) {
  for (const PathRange& range : other.ranges_) add(range);
}

PathSet PathSet::without(const PathSet& other) const {
  PathSet rest;
  for (PathRange range : ranges_) {
    for (const PathRange& hole : other.ranges_) {
      if (hole.end <= range.first || hole.first >= range.end) continue;
      rest.add({range.first, hole.first});
      range.first = hole.end;
    }
    rest.add(range);
  }
  return rest;
}

PathRange PathSet::take(uint64_t count) {
  PathRange& front = ranges_.front();
  const PathRange taken{front.first, front.first + std::min(count, front.size())};
  front.first = taken.end;
  if (front.size() == 0) ranges_.erase(ranges_.begin());
  return taken;
}

uint64_t PathSet::size() const {
  return std::accumulate(ranges_.begin(), ranges_.end(), uint64_t{0},
                         [](uint64_t sum, const PathRange& range) { return sum + range.size(); });
}

PathRange Shard::of(uint64_t paths) const {
  const auto boundary = [&](uint64_t part) {
    return static_cast<uint64_t>(__uint128_t{paths} * part / count);
  };
  return {boundary(index), boundary(index + 1)};
}

}  // namespace spall
