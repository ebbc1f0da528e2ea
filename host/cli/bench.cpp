#include "host/base/log.h"
#include "host/cli/options.h"
#include "host/cli/printing.h"
#include "host/study/backends.h"

namespace spall {
namespace {

struct BenchCommand {
  void declare(const Command& command) {
    job.declare(command);
    job.declare_sampling(command);
    command.text("--method", method, "METHOD", "The model's best by default");
    command.number("--seconds", seconds, Range::positive, "SECONDS",
                   "For each back end, without --paths (0.5)");
    hardware.declare(command);
    printer.declare(command);
  }

  Exit run() const {
    Document document = job.load();
    if (!method.empty()) document.set("simulation.method", method, "--method");
    const CheckedJob checked(document);
    const Hardware& given = hardware.hardware;
    const bool chosen =
        given.backend != "auto" || given.simd != "auto" || given.threads > 0 || !given.devices.empty();
    Table table = time_backends(checked, chosen ? std::vector{given} : every_backend(), job.paths, seconds);
    table.title = fmt::format("{}, {}, on {}", checked.model_name, checked.method, processor_name());
    printer.print(
        table, {{"model", checked.model_name}, {"method", checked.method}, {"processor", processor_name()}});
    if (const auto survey = survey_gpus(); !chosen && survey.devices.empty())
      note("no GPU: {}", survey.problem);
    return Exit::done;
  }

  JobOptions job;
  std::string method;
  double seconds = 0.5;
  HardwareOptions hardware;
  Printer printer;
};

}  // namespace

void add_bench_command(const Command& parent) {
  add_command<BenchCommand>(parent, "bench", "Measure paths per second on each back end");
}

}  // namespace spall
