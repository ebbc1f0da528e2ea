#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "host/engine/simulation.h"

namespace spall {
namespace {

using Ends = std::vector<std::pair<std::uint8_t, std::uint8_t>>;

std::pair<PathSet, std::set<uint64_t>> both_ways(const Ends& ranges) {
  std::pair<PathSet, std::set<uint64_t>> sets;
  for (const auto& [first, length] : ranges) {
    sets.first.add({first, uint64_t{first} + length % 16});
    for (uint64_t i = 0; i < length % 16U; ++i) sets.second.insert(first + i);
  }
  return sets;
}

RC_GTEST_PROP(PathSet, ActsAsASetOfIndices, (const Ends& kept, const Ends& removed)) {
  auto [paths, plain] = both_ways(kept);
  const auto [holes, plain_holes] = both_ways(removed);
  std::erase_if(plain, [&holes = plain_holes](uint64_t index) { return holes.contains(index); });
  std::vector<uint64_t> taken;
  for (PathSet rest = paths.without(holes); !rest.empty();) {
    for (PathRange range = rest.take(3); range.first < range.end; ++range.first) taken.push_back(range.first);
  }
  RC_ASSERT(taken == std::vector(plain.begin(), plain.end()));
}

RC_GTEST_PROP(Shard, PartsTileThePaths, (uint64_t any, std::uint8_t parts)) {
  const uint64_t paths = any % kMaxPaths;
  uint64_t next = 0;
  for (uint64_t index = 0; index <= parts; ++index) {
    const PathRange range = Shard{index, parts + 1U}.of(paths);
    RC_ASSERT(range.first == std::exchange(next, range.end));
  }
  RC_ASSERT(next == paths);
}

TEST(Ledger, CountsPassFourBillion) {
  Ledger ledger(PathSet({0, 30'000'000'000}), Plan(TimeGrid{}).cells);
  while (const auto range = ledger.take(4'000'000'000)) ledger.commit(*range, std::vector{range->size()});
  EXPECT_EQ(make_curve(Plan(TimeGrid{}), {1}, ledger.tally()).failures[0], 30'000'000'000U);
}

RC_GTEST_PROP(Weights, SplitIntoExactTerms, (std::uint32_t bits)) {
  const float weight = kernel::from_bits(0x00800000U + bits % 0x7f000000U);
  const kernel::ExactTerm term = kernel::exact_term(weight);
  RC_ASSERT(std::ldexp(static_cast<double>(term.amount), static_cast<int>(16 * term.cell) - 150) ==
            double{weight});
}

}  // namespace
}  // namespace spall
