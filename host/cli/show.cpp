#include <iostream>

#include "printing.h"
#include "terminal.h"

namespace spall::cli {
namespace {

struct ShowCommand {
  void declare(const Command& command) {
    command.text("RESULT", file, "FILE.h5", "A stored run, solution or sweep");
    command.flag("--job", job, "Print the resolved job instead");
    printer.declare_for_curves(command);
  }

  Exit run() const {
    const Results results = Results::read(file);
    if (!job) return printer.print_curves(results);
    outlive_closed_pipes(false);
    std::cout << results.job_toml();
    return Exit::done;
  }

  std::filesystem::path file;
  bool job = false;
  Printer printer;
};

}  // namespace

void add_show_command(const Command& parent) {
  add_command<ShowCommand>(parent, "show", "Print a stored result");
}

}  // namespace spall::cli
