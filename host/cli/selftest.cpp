#include "printing.h"

namespace spall::cli {
namespace {

struct SelftestCommand {
  void declare(const Command& command) {
    command.count("--paths", request.paths,
                  "Paths for each model and method, or more if too few fail; a few thousand by default");
    printer.declare(command);
  }

  Exit run() const {
    const Selftest test = selftest(request);
    printer.print(test);
    if (!test.identical()) return Exit::disagreement;
    return test.device_failed() ? Exit::system_failure : Exit::done;
  }

  SelftestRequest request;
  Printer printer;
};

}  // namespace

void add_selftest_command(const Command& parent) {
  add_command<SelftestCommand>(parent, "selftest", "Check that every back end gives identical counts");
}

}  // namespace spall::cli
