#include <fmt/format.h>

#include "options.h"
#include "printing.h"
#include "terminal.h"

namespace spall::cli {
namespace {

struct RunCommand {
  void declare(const Command& command) {
    declare_job(command, request);
    declare_sampling(command, request);
    command.text("--method", request.method, "METHOD",
                 "direct, screened, importance, or auto for the quickest to --target-cov; the model's best "
                 "by default");
    declare_target_cov(command, request.target_cov);
    declare_hardware(command, request.hardware);
    declare_stopping(command, request);
    printer.declare_for_curves(command);
    command.on_value("--shard", "I/N", "Run only part I of N, from 0, for 'spall merge'",
                     [this](const std::string& given) { read_shard(given); });
    declare_output(command, request, "Where to save; results/<job name>.h5 by default");
    command.count("--trajectories", request.trajectories, "Paths whose trajectories are kept (50)");
    command.text("--trajectories-csv", request.trajectories_csv, "FILE",
                 "Write those as a table that 'spall fit' reads");
    declare_observations(command, request.observations);
    declare_table(command, request.table);
  }

  void read_shard(const std::string& given) {
    const Words parts = split(given, '/');
    if (parts.size() != 2)
      throw InputError(fmt::format("--shard: expected I/N, such as 0/8, got '{}'", excerpt(given)));
    request.shard = {to_count("--shard", parts[0]), to_count("--shard", parts[1])};
  }

  Exit run() {
    const ShardChoice& shard = request.shard;
    const std::string suffix =
        shard.count > 1 ? fmt::format(".shard-{}-of-{}", shard.index, shard.count) : "";
    if (request.output.empty()) request.output = default_output(request.job, suffix);
    return printer.print_from(
        [&] { return spall::run(request, stopping_at_signals(progress_bar(request.max_seconds))); });
  }

  RunRequest request;
  Printer printer;
};

}  // namespace

void add_run_command(const Command& parent) {
  add_command<RunCommand>(parent, "run", "Simulate a job and save the failure curve");
}

}  // namespace spall::cli
