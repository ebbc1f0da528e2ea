// Ranks on modelled machines, as Slurm and Open MPI set them up.
#include <gtest/gtest.h>

#include "host/base/text.h"
#include "host/engine/sharing.h"

namespace spall {
namespace {

using Indices = std::vector<std::vector<int>>;

/// Each text is what one rank sees, with a letter for each GPU.
Indices gpus_of(const Names& seen, const std::vector<int>& wanted = {}) {
  Neighbours machine;
  for (const std::string& letters : seen) {
    Allotment& rank = machine.ranks.emplace_back();
    for (size_t i = 0; i < letters.size(); ++i) rank.gpus[static_cast<int>(i)] = letters.substr(i, 1);
  }
  Indices shares;
  for (; machine.own < seen.size(); ++machine.own) shares.push_back(machine.own_gpus(wanted));
  return shares;
}

Allotment on_processors(int first, int count, const CpuQuota& quota = {}) {
  Allotment rank{{}, std::vector<int>(static_cast<size_t>(count)), quota};
  std::iota(rank.processors.begin(), rank.processors.end(), first);
  return rank;
}

std::vector<int> threads_of(const std::vector<Allotment>& ranks) {
  std::vector<int> threads;
  for (size_t own = 0; own < ranks.size(); ++own) threads.push_back(Neighbours{ranks, own}.own_threads());
  return threads;
}

TEST(Sharing, RanksWithGpusOfTheirOwnKeepThemAll) {
  EXPECT_EQ(gpus_of({"ab", "cd"}), (Indices{{0, 1}, {0, 1}}));
  EXPECT_EQ(gpus_of({"a", "b", "", "d"}), (Indices{{0}, {0}, {}, {0}}));
}

TEST(Sharing, RanksThatSeeTheSameGpusPartThem) {
  EXPECT_EQ(gpus_of({"abcd", "abcd"}), (Indices{{0, 2}, {1, 3}}));
  EXPECT_EQ(gpus_of({"ab", "ba"}), (Indices{{0}, {0}}));
  EXPECT_EQ(gpus_of({"ab", "ab", "cd", "cd"}), (Indices{{0}, {1}, {0}, {1}}));
  EXPECT_EQ(gpus_of({"ab", "a"}), (Indices{{1}, {0}}));
  EXPECT_EQ(gpus_of({"ab", "ab", "ab", "ab"}), (Indices{{0}, {1}, {0}, {1}}));
  EXPECT_EQ(gpus_of({"abcd", "abcd"}, {1, 3}), (Indices{{1}, {3}}));
}

TEST(Sharing, RanksBoundToASocketPartItsCores) {
  std::vector<Allotment> ranks;
  ranks.reserve(64);
  for (int rank = 0; rank < 64; ++rank) ranks.push_back(on_processors(rank % 2 * 32, 32));
  EXPECT_EQ(threads_of(ranks), std::vector<int>(64, 1));
  ranks.resize(5);
  EXPECT_EQ(threads_of(ranks), (std::vector{11, 16, 11, 16, 10}));
  EXPECT_EQ(threads_of({on_processors(0, 8), on_processors(8, 4)}), (std::vector{8, 4}));
  EXPECT_EQ(threads_of(std::vector(3, on_processors(0, 2))), (std::vector{1, 1, 1}));
}

TEST(Sharing, RanksPartAQuotaOnlyIfTheyShareIt) {
  EXPECT_EQ(threads_of(std::vector(3, on_processors(0, 64, {7.5, "job"}))), (std::vector{3, 3, 2}));
  EXPECT_EQ(threads_of({on_processors(0, 64, {4, "first"}), on_processors(0, 64, {6, "second"})}),
            (std::vector{4, 6}));
}

}  // namespace
}  // namespace spall
