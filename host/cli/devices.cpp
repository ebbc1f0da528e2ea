#include "host/base/log.h"
#include "host/base/parallel.h"
#include "host/base/text.h"
#include "host/cli/printing.h"
#include "host/engine/hardware.h"

namespace spall {
namespace {

struct DevicesCommand {
  void declare(const Command& command) { printer.declare(command); }

  Exit run() const {
    const Names simd = map_to_vector(simd_targets(), &SimdTarget::name);
    const kernel::CudaSurvey survey = survey_gpus();
    Table table{"devices", "", {{"backend"}, {"index"}, {"name"}, {"details"}}};
    table.rows.push_back(
        {"cpu", nullptr, processor_name(),
         fmt::format("{}; {}", counted(static_cast<uint64_t>(available_threads()), "thread"), join(simd))});
    for (const auto& gpu : survey.devices) {
      table.rows.push_back({"cuda", gpu.index, gpu.name,
                            fmt::format("compute {}.{}, {} multiprocessors, {:.1f} GiB", gpu.major, gpu.minor,
                                        gpu.processors, static_cast<double>(gpu.memory_bytes) / (1 << 30))});
    }
    printer.print(table, {{"auto", survey.devices.empty() ? "cpu" : "cuda"},
                          {"threads", available_threads()},
                          {"simd", simd}});
    if (survey.devices.empty()) note("no GPU: {}", survey.problem);
    return Exit::done;
  }

  Printer printer;
};

}  // namespace

void add_devices_command(const Command& parent) {
  add_command<DevicesCommand>(parent, "devices", "List the processors and GPUs that spall can use");
}

}  // namespace spall
