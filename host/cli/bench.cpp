#include "options.h"
#include "printing.h"

namespace spall::cli {
namespace {

struct BenchCommand {
  void declare(const Command& command) {
    declare_job(command, request);
    declare_sampling(command, request);
    command.text("--method", request.method, "METHOD", "The model's best by default");
    command.number("--seconds", request.seconds, "SECONDS", "For each back end, without --paths (0.5)");
    declare_hardware(command, request.hardware);
    printer.declare(command);
  }

  Exit run() const { return printer.print(bench(request)); }

  BenchRequest request;
  Printer printer;
};

}  // namespace

void add_bench_command(const Command& parent) {
  add_command<BenchCommand>(parent, "bench", "Measure paths per second on each back end");
}

}  // namespace spall::cli
