#include "options.h"
#include "printing.h"
#include "terminal.h"

namespace spall::cli {
namespace {

struct SweepCommand {
  void declare(const Command& command) {
    declare_job(command, request);
    declare_cases(command, request.cases);
    declare_observations(command, request.observations);
    command.text("--method", request.method, "METHOD",
                 "Of simulation or analytic; the model's best simulation by default");
    declare_sampling(command, request);
    declare_target_cov(command, request.target_cov);
    declare_hardware(command, request.hardware);
    declare_stopping(command, request);
    printer.declare_for_curves(command);
    declare_solver(command, request.solver);
    declare_output(command, request, "Where to save; results/<job name>-sweep.h5 by default");
  }

  Exit run() {
    if (request.output.empty()) request.output = default_output(request.job, "-sweep");
    return printer.print_from(
        [&] { return sweep(request, stopping_at_signals(progress_bar(request.max_seconds))); });
  }

  SweepRequest request;
  Printer printer;
};

}  // namespace

void add_sweep_command(const Command& parent) {
  add_command<SweepCommand>(parent, "sweep", "Run a job over many values of its keys");
}

}  // namespace spall::cli
