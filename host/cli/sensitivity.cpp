#include "options.h"
#include "printing.h"
#include "terminal.h"

namespace spall::cli {
namespace {

struct SensitivityCommand {
  void declare(const Command& command) {
    declare_job(command, request);
    declare_sampling(command, request);
    declare_threads(command, request.threads);
    command.text("--plot", request.plot, "FILE", "Draw the indices, as .svg or .html");
    declare_force(command, request.force);
    printer.declare(command);
  }

  Exit run() { return printer.print(sensitivity(request, progress_bar())); }

  SensitivityRequest request;
  Printer printer;
};

}  // namespace

void add_sensitivity_command(const Command& parent) {
  add_command<SensitivityCommand>(parent, "sensitivity",
                                  "Find which random inputs decide failure, by Sobol indices");
}

}  // namespace spall::cli
