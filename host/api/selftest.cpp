#include <spall/machine.h>

#include "host/api/output_state.h"
#include "host/api/request.h"
#include "host/base/log.h"
#include "host/study/backends.h"

namespace spall {

struct Selftest::State final : WholeOutput {
  bool identical() const {
    return std::all_of(checks.begin(), checks.end(), [](const BackendCheck& one) { return one.identical; });
  }

  std::string text() const override {
    std::string verdict = untested.empty() ? "Every back end gives identical counts."
                                           : "The back ends that ran give identical counts.";
    if (!identical()) verdict = "The back ends DISAGREE.";
    for (const std::string& reason : untested) verdict += fmt::format("\nNOT TESTED: {}.", reason);
    return fmt::format("{}\n{}\n", table().text(), verdict);
  }

  Table table() const override {
    Table rows;
    rows.add_column({"model"}, checks, &BackendCheck::model);
    rows.add_column({"method"}, checks, &BackendCheck::method);
    rows.add_column({"backend"}, checks, &BackendCheck::backend);
    rows.add_column({"device"}, checks, &BackendCheck::device);
    rows.add_column({"paths"}, checks, &BackendCheck::paths);
    rows.add_column({"failures"}, checks,
                    [](const BackendCheck& one) { return one.failures ? Json(*one.failures) : Json(); });
    rows.add_column({"identical"}, checks, &BackendCheck::identical);
    return rows;
  }

  Json json() const override {
    return {{"identical", identical()}, {"checks", table().json()}, {"untested", untested}};
  }

  std::vector<BackendCheck> checks;
  Names untested;
  bool device_failed = false;
};

Selftest::Selftest(std::shared_ptr<const State> state) : Output(std::move(state)) {}
const Selftest::State& Selftest::state() const { return static_cast<const State&>(shared_state()); }

bool Selftest::identical() const { return state().identical(); }
const std::vector<BackendCheck>& Selftest::checks() const { return state().checks; }

const Names& Selftest::untested() const { return state().untested; }
bool Selftest::device_failed() const { return state().device_failed; }

Selftest selftest(const SelftestRequest& request, const Monitor& monitor) {
  // The paths lie on both sides of the index 2^32.
  constexpr uint64_t kMaxTestedPaths = 1'000'000'000;
  return as_call(monitor, std::nullopt, [&] {
    note_that_ranks_are_left_out();
    const auto state = std::make_shared<Selftest::State>();
    BackendComparison comparison =
        compare_backends(checked_count("paths", request.paths, 1, kMaxTestedPaths));
    state->checks = std::move(comparison.checks);
    state->untested = std::move(comparison.untested);
    state->device_failed = comparison.device_failed;
    if (const auto survey = survey_gpus(); survey.devices.empty())
      note("CUDA was not tested: {}", survey.problem);
    state->warnings = warnings_of_call();
    return Selftest(state);
  });
}

}  // namespace spall
