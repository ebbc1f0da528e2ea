#include "host/cli/printing.h"
#include "host/store/format.h"

namespace spall {
namespace {

struct ShowCommand {
  void declare(const Command& command) {
    command.text("RESULT", path, "FILE.h5", "A stored run, solution or sweep");
    command.flag("--job", job, "Print the resolved job instead");
    printer.declare(command);
  }

  Exit run() const {
    const ResultFile file = read_results(path);
    job ? fmt::print("{}", file.root.job) : printer.print(file);
    return Exit::done;
  }

  std::string path;
  bool job = false;
  Printer printer;
};

}  // namespace

void add_show_command(const Command& parent) {
  add_command<ShowCommand>(parent, "show", "Print a stored result");
}

}  // namespace spall
