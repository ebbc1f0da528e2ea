#include "host/base/log.h"
#include "host/base/text.h"
#include "host/cli/carry_out.h"

namespace spall {
namespace {

struct ResumeCommand {
  void declare(const Command& command) {
    command.text("RESULT", path, "FILE.h5", "A stored run or sweep");
    command.count("--paths", paths, 1, kMaxPaths, "Extend it to this many paths in all");
    work.declare(command);
    output.declare(command, "Where to save; the same file by default");
  }

  void extend(Result& result) const {
    Document job = Document::parse(result.job, path);
    job.set("simulation.paths", paths, "--paths");
    result.job = job.to_toml();
    if (!result.simulation) return;
    Simulation& simulation = *result.simulation;
    if (simulation.shard.count > 1)
      refuse("{}: is a shard, whose paths depend on the total; merge the shards, then extend that", path);
    if (const uint64_t reached = simulation.tally.paths.ranges().back().end; paths < reached) {
      refuse("--paths {}: {} already holds paths up to {}, and a run cannot shrink", paths, path,
             with_commas(reached));
    }
    simulation.target_cov = 0;
    simulation.stop = Stop::checkpoint;
  }

  Exit run() {
    if (!is_hdf5(path)) read_results(path);  // says what is wrong with it
    // The lock comes first, so that what is read cannot change meanwhile.
    ResultWriter writer(output.path.empty() ? path : output.path, output.force || output.path.empty());
    ResultFile file = read_results(path);
    if (paths > 0 && !file.simulates()) refuse("{}: holds an analytic solution, which has no paths", path);
    if (file.complete() && paths == 0) {
      note("{} is complete already; --paths extends it", path);
      work.printer.print(file);
      if (!output.path.empty()) writer.write(file);
      return Exit::done;
    }
    if (!file.complete() && output.path.empty()) writer.keep_no_previous();
    if (paths > 0) extend(file.root);
    if (!file.is_sweep())
      return work.run(CheckedJob::from_resolved(file.root.job, path), file.root.simulation.value(), writer);

    for (Case& one : file.cases) {
      if (paths > 0) extend(one.result);
    }
    if (paths > 0) file.target_cov = 0;
    return work.run(file, writer);
  }

  std::string path;
  uint64_t paths = 0;
  Undertaking work;
  OutputOptions output;
};

}  // namespace

void add_resume_command(const Command& parent) {
  add_command<ResumeCommand>(parent, "resume", "Finish an interrupted run or sweep, or extend one");
}

}  // namespace spall
