#include "host/study/sweep.h"

#include "host/cli/carry_out.h"

namespace spall {
namespace {

struct SweepCommand {
  void declare(const Command& command) {
    job.declare(command);
    cases.declare(command);
    command.text("--method", solving.method, "METHOD",
                 "Of simulation or analytic; the model's best simulation by default");
    job.declare_sampling(command);
    work.stopping.declare_target(command);
    work.declare(command);
    declare_solving(command, solving);
    output.declare(command, "Where to save; results/<job name>-sweep.h5 by default");
  }

  Exit run() {
    if (!cases.given()) refuse("a sweep needs --vary KEY=V1,V2,... or --cases FILE");
    Document document = job.load();
    work.stopping.lift_path_limit(document, job);
    ResultFile sweep = plan_sweep(document, cases.read(), solving);
    sweep.target_cov = work.stopping.target_cov;
    ResultWriter writer(output.path.empty() ? job.default_output("-sweep") : Path(output.path), output.force);
    return work.run(sweep, writer);
  }

  JobOptions job;
  CaseOptions cases;
  SolveOptions solving;
  Undertaking work;
  OutputOptions output;
};

}  // namespace

void add_sweep_command(const Command& parent) {
  add_command<SweepCommand>(parent, "sweep", "Run a job over many values of its keys");
}

}  // namespace spall
