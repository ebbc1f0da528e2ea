// Runs the probe kernel, and judges samples against a law.
#pragma once

#include <gtest/gtest.h>

#include "host/engine/engine.h"
#include "host/numerics/special.h"
#include "tests/kernels/probe.h"
#include "tests/neon/emulated.h"

namespace spall {

/// Every SIMD target, and each GPU.
inline std::vector<Worker> all_workers() {
  std::vector<Worker> workers =
      map_to_vector(simd_targets(), [](const SimdTarget& simd) { return Worker(simd); });
  for (const auto& gpu : survey_gpus().devices) workers.emplace_back(gpu);
  return workers;
}

/// Of each back end by its name, an emulated one included.
inline std::vector<std::pair<std::string, std::vector<float>>> failure_steps_everywhere(const Plan& plan,
                                                                                        uint64_t seed,
                                                                                        PathRange range) {
  std::vector<std::pair<std::string, std::vector<float>>> all;
  for (Worker& worker : all_workers())
    all.emplace_back(worker.name(), worker.failure_steps(plan, seed, range));
  if (const auto there = emulated(plan))
    all.emplace_back("emulated", Worker(choose_simd("scalar")).failure_steps(*there, seed, range));
  return all;
}

/// The values from the widest target. The first 20,000 must have the same bits on every back end.
inline std::vector<float> probe(const kernel::LaneProbe& kernel, size_t count, Plan plan = Plan(TimeGrid{}),
                                uint64_t seed = 1, uint64_t first = 0) {
  plan.set_kernel(kernel);
  std::vector<float> values = Worker(choose_simd("auto")).failure_steps(plan, seed, {first, first + count});
  for (const auto& [name, other] :
       failure_steps_everywhere(plan, seed, {first, first + std::min<size_t>(count, 20'000)}))
    EXPECT_EQ(std::memcmp(other.data(), values.data(), other.size() * sizeof(float)), 0) << name;
  return values;
}

inline std::vector<float> probe_at(kernel::LaneProbe kernel, const std::vector<float>& arguments,
                                   Plan plan = Plan(TimeGrid{})) {
  kernel.arguments = static_cast<kernel::u32>(plan.table.size());
  plan.table.insert(plan.table.end(), arguments.begin(), arguments.end());
  return probe(kernel, arguments.size(), plan);
}

/// Counts the values below each of 19 quantiles from 1e-5 to 1 - 1e-5. Each count must lie in its
/// exact binomial range, which a right sampler leaves once in a million.
inline void expect_law(const std::vector<float>& values,
                       const std::function<double(double)>& quantile_at_score) {
  for (const double score : {-4.26, -3.7, -3.1, -2.5, -2.0, -1.5, -1.0, -0.6, -0.3, 0.0, 0.3, 0.6, 1.0, 1.5,
                             2.0, 2.5, 3.1, 3.7, 4.26}) {
    const double quantile = quantile_at_score(score);
    // A value that single precision cannot tell from the quantile may fall on either side.
    const double blur = 2e-7 * std::abs(quantile) + 1e-37;
    const auto share_below = [&](double limit) {
      return binomial_interval(
          static_cast<double>(
              std::count_if(values.begin(), values.end(), [&](float value) { return value <= limit; })),
          static_cast<double>(values.size()), 1e-6);
    };
    EXPECT_LE(share_below(quantile - blur).lower, normal_cdf(score)) << "at the score " << score;
    EXPECT_GE(share_below(quantile + blur).upper, normal_cdf(score)) << "at the score " << score;
  }
  EXPECT_TRUE(std::all_of(values.begin(), values.end(), [](float value) { return std::isfinite(value); }));
}

}  // namespace spall
