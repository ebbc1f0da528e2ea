#include "options.h"
#include "printing.h"

namespace spall::cli {
namespace {

struct VerifyCommand {
  void declare(const Command& command) {
    command.text("RESULT", request.results, "FILE.h5", "A stored run or sweep");
    command.texts("--method", request.method, "METHOD",
                  "An analytic method; repeatable; the most accurate by default");
    command.texts("--against", request.against, "FILE", "A curve with the columns time and pf; repeatable");
    command.number("--tolerance", request.tolerance, "REL",
                   "Relative error allowed to the curve; its own estimate by default");
    command.flag("--store", request.store, "Add the analytic curves to the file");
    declare_solver(command, request.solver);
    declare_table(command, request.table);
    declare_threads(command, request.threads);
    printer.declare(command);
  }

  Exit run() const {
    const Verification verification = verify(request);
    printer.print(verification);
    return verification.consistent() ? Exit::done : Exit::disagreement;
  }

  VerifyRequest request;
  Printer printer;
};

}  // namespace

void add_verify_command(const Command& parent) {
  add_command<VerifyCommand>(parent, "verify",
                             "Check a stored simulation against an analytic or a given curve");
}

}  // namespace spall::cli
