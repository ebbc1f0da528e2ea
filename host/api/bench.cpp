#include <spall/machine.h>

#include "host/api/job_state.h"
#include "host/api/output_state.h"
#include "host/api/request.h"
#include "host/base/log.h"
#include "host/study/backends.h"

namespace spall {

struct Bench::State final : WholeOutput {
  std::string text() const override { return table().text(); }

  Table table() const override {
    Table rows{"backends", fmt::format("{}, {}, on {}", model, method, processor), {}};
    rows.add_column({"backend"}, speeds, &BackendSpeed::backend);
    rows.add_column({"device"}, speeds, &BackendSpeed::device);
    rows.add_column({"paths"}, speeds, &BackendSpeed::paths);
    rows.add_column({"seconds", ".3f"}, speeds, &BackendSpeed::seconds);
    rows.add_column({"paths_per_second", ".3e"}, speeds, &BackendSpeed::paths_per_second);
    rows.add_column({"ratio_to_first", ".1f"}, speeds, [&](const BackendSpeed& one) {
      return one.paths_per_second / speeds[0].paths_per_second;
    });
    rows.add_column({"pf", ".4e"}, speeds, &BackendSpeed::pf);
    return rows;
  }

  Json json() const override {
    return {{"model", model}, {"method", method}, {"processor", processor}, {"backends", table().json()}};
  }

  std::string model, method, processor;
  std::vector<BackendSpeed> speeds;
};

namespace {

bool chooses_anything(const Hardware& hardware) {
  return hardware.backend != "auto" || hardware.simd != "auto" || hardware.threads > 0 ||
         !hardware.devices.empty();
}

Bench bench_job(const BenchRequest& request) {
  const Hardware hardware = checked_hardware(request.hardware);
  const double seconds = checked_number("seconds", request.seconds, Range::positive);
  JobDraft draft(request.job, request.settings);
  draft.set_sampling(request.paths, request.seed, request.method);
  const CheckedJob job(draft.document);

  note_that_ranks_are_left_out();
  const auto state = std::make_shared<Bench::State>();
  state->model = job.model_name;
  const Sampling sampling = choose_sampling(job);
  state->method = sampling.method;
  state->processor = processor_name();
  const bool chosen = chooses_anything(hardware);
  Names faults;
  state->speeds =
      time_backends(job, sampling.plan(job), chosen ? std::vector{hardware} : working_backends(faults),
                    request.paths ? job.paths : 0, seconds);
  if (const auto survey = survey_gpus(); !chosen && survey.devices.empty())
    note("no GPU: {}", survey.problem);
  state->warnings = warnings_of_call();
  return Bench(state);
}

}  // namespace

Bench::Bench(std::shared_ptr<const State> state) : Output(std::move(state)) {}
const Bench::State& Bench::state() const { return static_cast<const State&>(shared_state()); }

const std::vector<BackendSpeed>& Bench::backends() const { return state().speeds; }

Bench bench(const BenchRequest& request, const Monitor& monitor) {
  return as_call(monitor, request.hardware.threads, [&] { return bench_job(request); });
}

}  // namespace spall
