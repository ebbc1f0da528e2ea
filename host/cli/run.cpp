#include "host/base/log.h"
#include "host/base/text.h"
#include "host/cli/carry_out.h"
#include "host/engine/samples.h"

namespace spall {
namespace {

struct RunCommand {
  void declare(const Command& command) {
    job.declare(command);
    job.declare_sampling(command);
    command.text("--method", method, "METHOD", "direct, screened or importance; the model's best by default");
    work.stopping.declare_target(command);
    work.declare(command);
    command.on_value("--shard", "I/N", "Run only part I of N, from 0, for 'spall merge'",
                     [this](const std::string& given) { read_shard(given); });
    output.declare(command, "Where to save; results/<job name>.h5 by default");
    command.count("--trajectories", simulation.trajectory_samples, 0, kMaxTrajectoryValues / 2,
                  "Paths whose trajectories are kept (50)");
    command.text("--trajectories-csv", csv, "FILE", "Write those as a table that 'spall fit' reads");
  }

  void read_shard(const std::string& given) {
    const Names parts = split(given, '/');
    if (parts.size() != 2) refuse("--shard: expected I/N, such as 0/8, got '{}'", excerpt(given));
    simulation.shard = {Command::to_count("--shard", parts[0], 0, kMaxPaths),
                        Command::to_count("--shard", parts[1], 1, kMaxPaths)};
    if (simulation.shard.index >= simulation.shard.count)
      refuse("--shard {}: shards are numbered from 0 to {}", given, simulation.shard.count - 1);
  }

  CheckedJob load() const {
    Document document = job.load();
    if (!method.empty()) document.set("simulation.method", method, "--method");
    work.stopping.lift_path_limit(document, job);
    CheckedJob checked(std::move(document));
    if (!checked.fallback.empty()) note("{}", checked.fallback);
    if (simulation.shard.count > checked.paths)
      refuse("--shard: there are more shards than the {} paths", checked.paths);
    if (simulation.shard.count > 1 && work.stopping.target_cov > 0)
      refuse("--target-cov needs the whole run, so it does not go with --shard");
    if (!csv.empty() && checked.method == "importance")
      refuse("--trajectories-csv: the paths of 'importance' are not a fair sample; use another method");
    return checked;
  }

  Exit run() {
    const CheckedJob checked = load();
    const Shard& shard = simulation.shard;
    if (output.path.empty())
      output.path =
          job.default_output(shard.count > 1 ? fmt::format(".shard-{}-of-{}", shard.index, shard.count) : "");
    check_output(csv, {job.path, output.path});
    ResultWriter writer(output.path, output.force);
    simulation.target_cov = work.stopping.target_cov;
    const Exit status = work.run(checked, simulation, writer);
    if (csv.empty()) return status;
    const Table table = trajectory_table(simulation.samples, checked);
    write_file(csv, table.csv());
    note("saved {} in {}", counted(table.rows.size() / (checked.grid().points() + 1), "sampled path"), csv);
    return status;
  }

  JobOptions job;
  Undertaking work;
  OutputOptions output;
  Simulation simulation;
  std::string method, csv;
};

}  // namespace

void add_run_command(const Command& parent) {
  add_command<RunCommand>(parent, "run", "Simulate a job and save the failure curve");
}

}  // namespace spall
