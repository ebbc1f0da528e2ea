// Each sampler on each SIMD target, in variates a second. Every case includes one Philox block a
// variate, so `philox` is the floor: the bits of a path and nothing else.
#include <benchmark/benchmark.h>

#include "host/engine/hardware.h"
#include "host/models/plan.h"
#include "tests/kernels/probe.h"

namespace {

using spall::kernel::LaneProbe;

void add_case(const std::string& name, LaneProbe probe,
              const spall::Distribution& law = spall::Distribution()) {
  spall::Plan plan(spall::TimeGrid{});
  probe.reported = 0;
  probe.intensity.law = plan.store(law);
  plan.set_kernel(probe);
  for (const auto& simd : spall::simd_targets()) {
    benchmark::RegisterBenchmark((name + "/" + simd.name).c_str(), [plan, simd](benchmark::State& state) {
      constexpr std::int64_t kPaths = 49'152;
      std::uint64_t cell = 0;
      while (state.KeepRunning()) plan.launch(simd.target, plan.batch(1, 0, kPaths, &cell), nullptr);
      state.SetItemsProcessed(state.iterations() * kPaths);
    });
  }
}

}  // namespace

int main(int argc, char** argv) {
  using Family = spall::Distribution::Family;
  add_case("philox", {LaneProbe::kWord});
  add_case("normal", {LaneProbe::kNormal});
  add_case("exponential", {LaneProbe::kExponential});
  add_case("gumbel", {LaneProbe::kLaw}, {Family::extreme, 0, 1});
  add_case("tabulated", {LaneProbe::kLaw}, {Family::beta, 0, 1, 2, 5});
  add_case("gamma_0.7", {LaneProbe::kGamma, 0.7F});
  add_case("gamma_30", {LaneProbe::kGamma, 30});
  add_case("beta_bridge", {LaneProbe::kBeta, 10, 20});
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
}
