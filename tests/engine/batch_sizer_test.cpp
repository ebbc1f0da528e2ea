// The sizes of batches on modelled GPUs.
#include <gtest/gtest.h>

#include "host/engine/batch_sizer.h"

namespace spall {
namespace {

constexpr uint64_t kLargest = 1 << 24;

/// It takes a life's time for each wave, full or not. Under screening only some paths live at all.
struct ModelledGpu {
  uint64_t fill;
  double life;
  double living = 1;
  bool has_watchdog = false;

  double seconds(uint64_t paths) const {
    constexpr double kLaunch = 5e-5;
    return kLaunch + life * std::ceil(static_cast<double>(paths) * living / static_cast<double>(fill));
  }
  double rate_of_largest_batch() const { return kLargest / seconds(kLargest); }
};

struct Schedule {
  std::vector<uint64_t> batches;
  double seconds = 0, longest = 0;
  std::optional<double> overrun;
};

Schedule schedule(const ModelledGpu& gpu, uint64_t paths, double first_launch = 0) {
  BatchSizer sizer(1, 0.1, kLargest, {gpu.fill, true, gpu.has_watchdog});
  Ledger ledger(PathSet({0, paths}), 0);
  Schedule done;
  while (const auto range = ledger.take(sizer.size(), sizer.least())) {
    const double seconds = gpu.seconds(range->size());
    sizer.record(range->size(), seconds + std::exchange(first_launch, 0));
    done.batches.push_back(range->size());
    done.seconds += seconds;
    done.longest = std::max(done.longest, seconds);
  }
  done.overrun = sizer.overrun();
  return done;
}

TEST(BatchSizer, KeepsAnyGpuFull) {
  for (const uint64_t fill : {2'048, 100'000, 270'336}) {
    for (const double life : {1e-4, 0.01, 0.09, 0.3, 5.0}) {
      for (const double living : {1.0, 0.02}) {
        SCOPED_TRACE(fmt::format("{} threads, lives of {} s, {} living", fill, life, living));
        const ModelledGpu gpu{fill, life, living};
        const auto paths = static_cast<uint64_t>(gpu.rate_of_largest_batch() * std::max(20.0, 200 * life));
        const Schedule done = schedule(gpu, paths);
        EXPECT_GE(*std::min_element(done.batches.begin(), done.batches.end() - 1), fill);

        EXPECT_GT(static_cast<double>(paths) / done.seconds, 0.6 * gpu.rate_of_largest_batch());
        EXPECT_LT(done.longest, std::max(0.15, 4.1 * life));
        EXPECT_FALSE(done.overrun);
      }
    }
  }
}

TEST(BatchSizer, StaysShortOfAWatchdogOrSaysThatItCannot) {
  for (const double life : {1e-3, 0.3, 0.45, 0.9, 1.5, 4.0}) {
    SCOPED_TRACE(life);
    const ModelledGpu gpu{100'000, life, 1, true};
    const Schedule done = schedule(gpu, 30'000'000);
    EXPECT_LE(done.longest, std::max(kWatchdogSeconds, gpu.seconds(1)));
    EXPECT_EQ(done.overrun.has_value(), life > kWatchdogSeconds);
  }
}

TEST(BatchSizer, ForgetsASlowFirstLaunch) {
  EXPECT_LT(schedule({100'000, 1e-3}, 3'000'000'000, 8).longest, 0.15);
}

TEST(BatchSizer, StartsFromOnePathWhereALifeOutlastsABatch) {
  BatchSizer sizer(/*first_size=*/1e-4, /*seconds=*/0.01, /*largest=*/1e9);
  EXPECT_EQ(sizer.size(), kLeastBatch);
  // Lives prove quick after all, so the size grows eightfold three times, from 1 to 512.
  for (int batch = 0; batch < 3; ++batch) sizer.record(sizer.size(), 1e-6);
  EXPECT_EQ(sizer.size(), 512 + kLeastBatch);
}

}  // namespace
}  // namespace spall
