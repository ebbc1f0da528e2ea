#include "options.h"
#include "printing.h"
#include "terminal.h"

namespace spall::cli {
namespace {

struct ResumeCommand {
  void declare(const Command& command) {
    command.text("RESULT", request.results, "FILE.h5", "A stored run or sweep");
    command.count("--paths", request.paths, "Extend it to this many paths in all");
    declare_hardware(command, request.hardware);
    declare_stopping(command, request);
    printer.declare_for_curves(command);
    declare_output(command, request, "Where to save; the same file by default");
  }

  Exit run() const {
    return printer.print_from(
        [&] { return resume(request, stopping_at_signals(progress_bar(request.max_seconds))); });
  }

  ResumeRequest request;
  Printer printer;
};

}  // namespace

void add_resume_command(const Command& parent) {
  add_command<ResumeCommand>(parent, "resume", "Finish an interrupted run or sweep, or extend one");
}

}  // namespace spall::cli
