#include "host/api/undertaking.h"

#include "host/api/request.h"
#include "host/base/log.h"
#include "host/base/text.h"
#include "host/engine/samples.h"
#include "host/report/summary.h"
#include "host/study/sweep.h"

namespace spall {
namespace {

SavedFile write_trajectories(OutputFile& file, const CheckedJob& job, const Simulation& simulation) {
  const Table table = trajectory_table(simulation.samples, job);
  file.write(table.csv());
  return {file.path(), counted(table.rows.size() / (job.grid().points() + 1), "sampled path")};
}

}  // namespace

Undertaking::Undertaking(const HardwareChoice& hardware, std::optional<double> max_seconds, double checkpoint)
    : hardware_(checked_hardware(hardware)) {
  control_.max_seconds = checked_number("max_seconds", max_seconds, Range::positive).value_or(kInfinity);
  checked_number("checkpoint", checkpoint, Range::non_negative);
  control_.checkpoint_seconds = checkpoint > 0 ? checkpoint : kInfinity;
  control_.on_progress = report_progress;
}

Results Undertaking::take_on(const CheckedJob& job, Simulation simulation, Result result,
                             Destination& destination, OutputFile* trajectories) const {
  Engine engine = start_engine(hardware_);
  RunControl control = control_;
  if (destination.file() != nullptr) {
    control.on_checkpoint = [&](const Simulation& so_far) {
      result.keep(job, so_far);
      destination.checkpoint({result});
    };
  }
  const std::string fault = simulate(job, engine, simulation, control);

  // A run that a time limit ended is saved even with no path, so that the next in a chain can resume it.
  if (simulation.paths() == 0 && simulation.stop != Stop::max_seconds) {
    constexpr const char* kNothingSaved = "no path was finished, so nothing is saved";
    if (fault.empty()) throw Cancelled(kNothingSaved);
    note("{}", kNothingSaved);
    throw SystemError(fault);
  }

  std::function<SavedFile()> more;
  if (trajectories != nullptr) more = [&] { return write_trajectories(*trajectories, job, simulation); };
  result.keep(job, simulation);
  return destination.deliver({result}, fault, more);
}

Results Undertaking::take_on(ResultFile sweep, Destination& destination) const {
  std::optional<Engine> engine;
  if (sweep.simulates()) engine.emplace(start_engine(hardware_));
  const SweepControl control{control_, [&](const ResultFile& so_far) { destination.checkpoint(so_far); }};
  const std::string fault = run_sweep(sweep, engine ? &*engine : nullptr, control);

  const auto is_refused = [](const CaseSummary& one) { return !one.problem.empty(); };
  if (std::all_of(sweep.summaries().begin(), sweep.summaries().end(), is_refused))
    refuse("every case failed: {}", problem_lines(sweep).at(0));
  return destination.deliver(std::move(sweep), fault);
}

}  // namespace spall
