#include <spall/machine.h>

#include "host/api/output_state.h"
#include "host/base/parallel.h"
#include "host/base/text.h"
#include "host/engine/engine.h"

namespace spall {

struct Devices::State final : WholeOutput {
  std::string text() const override {
    std::string text = table().text();
    for (const Device& gpu : unusable)
      text += fmt::format("\n{}.\n", cannot_be_used(gpu.index.value_or(0), gpu.name, gpu.details));
    return text;
  }

  Table table() const override { return table_of(list); }

  static Table table_of(const std::vector<Device>& some) {
    Table rows;
    rows.add_column({"backend"}, some, &Device::backend);
    rows.add_column({"index"}, some, [](const Device& one) { return one.index ? Json(*one.index) : Json(); });
    rows.add_column({"name"}, some, &Device::name);
    rows.add_column({"details"}, some, &Device::details);
    return rows;
  }

  Json json() const override {
    return {{"auto", list.back().backend},
            {"threads", threads},
            {"simd", simd},
            {"devices", table().json()},
            {"unusable", table_of(unusable).json()}};
  }

  std::vector<Device> list, unusable;
  Names simd;
  int threads = 0;
  std::string why_no_gpu;
};

Devices::Devices(std::shared_ptr<const State> state) : Output(std::move(state)) {}
const Devices::State& Devices::state() const { return static_cast<const State&>(shared_state()); }

const std::vector<Device>& Devices::list() const { return state().list; }
const std::vector<Device>& Devices::unusable() const { return state().unusable; }
const Names& Devices::simd() const { return state().simd; }
int Devices::threads() const { return state().threads; }
const std::string& Devices::why_no_gpu() const { return state().why_no_gpu; }

Devices devices() {
  note_that_ranks_are_left_out();
  const auto state = std::make_shared<Devices::State>();
  state->simd = map_to_vector(simd_targets(), &SimdTarget::name);
  state->threads = available_threads();
  const std::string cores = counted(static_cast<uint64_t>(state->threads), "thread");
  state->list.push_back({"cpu", std::nullopt, processor_name(), cores + "; " + join(state->simd)});

  const kernel::CudaSurvey survey = survey_gpus();
  for (const auto& gpu : survey.devices) {
    try {
      Worker(gpu).try_kernel();
    } catch (const SystemError& error) {
      state->unusable.push_back({"cuda", gpu.index, gpu.name, error.what()});
      continue;
    }
    const double gibibytes = static_cast<double>(gpu.memory_bytes) / (1 << 30);
    state->list.push_back(
        {"cuda", gpu.index, gpu.name,
         fmt::format("compute {}.{}, {} multiprocessors, {:.1f} GiB{}", gpu.major, gpu.minor, gpu.processors,
                     gibibytes, gpu.has_watchdog ? ", under a watchdog" : "")});
  }
  if (state->list.size() == 1)
    state->why_no_gpu = survey.devices.empty() ? survey.problem : state->unusable.at(0).details;
  return Devices(state);
}

}  // namespace spall
