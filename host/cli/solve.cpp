#include "host/base/log.h"
#include "host/cli/options.h"
#include "host/cli/printing.h"
#include "host/store/result_writer.h"

namespace spall {
namespace {

struct SolveCommand {
  void declare(const Command& command) {
    job.declare(command);
    command.text("--method", solving.method, "METHOD",
                 "exact, interval-product, phase-type, fosm, form or sorm; the most accurate by default");
    declare_solving(command, solving);
    command.count("--seed", job.seed, 0, std::numeric_limits<std::int64_t>::max(),
                  "Seed of the samples that phase-type fits");
    declare_threads(command, threads);
    printer.declare(command);
    output.declare(command, "Save the solution too");
  }

  Exit run() const {
    const CheckedJob checked(job.load());
    std::optional<ResultWriter> writer;
    if (!output.path.empty()) writer.emplace(output.path, output.force);
    ResultFile file{Result(checked)};
    file.root.solutions = {solve(checked, solving)};
    printer.print(file);
    if (!writer) return Exit::done;
    writer->write(file);
    note("saved {}", output.path);
    return Exit::done;
  }

  JobOptions job;
  SolveOptions solving;
  int threads = 0;
  Printer printer;
  OutputOptions output;
};

}  // namespace

void add_solve_command(const Command& parent) {
  add_command<SolveCommand>(parent, "solve", "Solve a job analytically");
}

}  // namespace spall
