#include "options.h"
#include "printing.h"
#include "terminal.h"

namespace spall::cli {
namespace {

struct DesignCommand {
  void declare(const Command& command) {
    declare_job(command, request);
    command.text("--for", request.key, "KEY", "The key whose value is wanted");
    command.text("--between", between, "LO,HI", "Where to look for it");
    command.text("--method", request.method, "METHOD",
                 "Of simulation or analytic; exact if it reaches the horizon, else what the target needs");
    declare_cases(command, request.cases);
    declare_observations(command, request.observations);
    declare_sampling(command, request);
    declare_hardware(command, request.hardware);
    declare_solver(command, request.solver);
    command.text("--plot", request.plot, "FILE",
                 "Draw the value against the last --vary key, as .svg or .html");
    declare_force(command, request.force);
    printer.declare_for_curves(command);
  }

  Exit run() {
    const Words ends = split(between, ',');
    if (ends.size() != 2) throw InputError("design needs --for KEY and --between LO,HI");
    request.between = {to_number("--between", ends[0]), to_number("--between", ends[1])};
    return printer.print_curves(design(request, progress_bar()));
  }

  DesignRequest request;
  std::string between;
  Printer printer;
};

}  // namespace

void add_design_command(const Command& parent) {
  add_command<DesignCommand>(parent, "design", "Find the value of a key that just meets the target");
}

}  // namespace spall::cli
