#include "host/base/log.h"
#include "host/cli/printing.h"
#include "host/study/backends.h"

namespace spall {
namespace {

struct SelftestCommand {
  void declare(const Command& command) {
    command.count("--paths", paths, 1, 1'000'000'000,
                  "Paths for each model and method; a few thousand by default");
    printer.declare(command);
  }

  Exit run() const {
    const Table table = compare_backends(paths);
    const bool identical =
        std::all_of(table.rows.begin(), table.rows.end(), [](const auto& row) { return row.back() == true; });
    printer.print(table, {{"identical", identical}});
    if (printer.format == Printer::Format::table)
      fmt::print("\n{}\n", identical ? "Every back end gives identical counts." : "The back ends DISAGREE.");
    if (const auto survey = survey_gpus(); survey.devices.empty())
      note("CUDA was not tested: {}", survey.problem);
    return identical ? Exit::done : Exit::disagreement;
  }

  uint64_t paths = 0;
  Printer printer;
};

}  // namespace

void add_selftest_command(const Command& parent) {
  add_command<SelftestCommand>(parent, "selftest", "Check that every back end gives identical counts");
}

}  // namespace spall
