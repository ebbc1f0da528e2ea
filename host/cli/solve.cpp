#include "options.h"
#include "printing.h"

namespace spall::cli {
namespace {

struct SolveCommand {
  void declare(const Command& command) {
    declare_job(command, request);
    command.text(
        "--method", request.method, "METHOD",
        "exact, interval-product, phase-type, kriging, fosm, form or sorm; the most accurate by default");
    declare_solver(command, request.solver);
    command.count("--seed", request.seed, "Seed of the samples of phase-type and kriging");
    declare_threads(command, request.threads);
    printer.declare_for_curves(command);
    declare_output(command, request, "Save the solution too");
    declare_observations(command, request.observations);
    declare_table(command, request.table);
  }

  Exit run() const {
    return printer.print_from([&] { return solve(request); });
  }

  SolveRequest request;
  Printer printer;
};

}  // namespace

void add_solve_command(const Command& parent) {
  add_command<SolveCommand>(parent, "solve", "Solve a job analytically");
}

}  // namespace spall::cli
