#include "host/cli/carry_out.h"

#include "host/base/log.h"
#include "host/cli/progress.h"
#include "host/study/sweep.h"

namespace spall {

void Undertaking::declare(const Command& command) {
  hardware.declare(command);
  stopping.declare(command);
  printer.declare(command);
}

RunControl Undertaking::control() const {
  RunControl control = stopping.control;
  if (control.checkpoint_seconds == 0) control.checkpoint_seconds = kInfinity;
  control.interrupted = &catch_interrupts();
  return control;
}

Exit Undertaking::conclude(const ResultFile& file, const std::string& fault, ResultWriter& writer) const {
  if (file.is_sweep() || file.root.has_curve()) {
    printer.print(file);
    writer.write(file);
    note("saved {}", writer.path().string());
  } else {
    note("no path was finished, so nothing is saved");
  }
  if (!fault.empty()) throw SystemError(fault);
  return catch_interrupts() && !file.complete() ? Exit::interrupted : Exit::done;
}

Exit Undertaking::run(const CheckedJob& job, Simulation& simulation, ResultWriter& writer) const {
  Engine engine = hardware.start();
  std::string fault;
  {
    ProgressBar bar(stopping.control.max_seconds);
    RunControl watched = control();
    watched.on_progress = bar.callback();
    watched.on_checkpoint = [&](const Simulation& so_far) { writer.write({Result(job, so_far)}); };
    fault = simulate(job, engine, simulation, watched);
  }
  return conclude({Result(job, simulation)}, fault, writer);
}

Exit Undertaking::run(ResultFile& sweep, ResultWriter& writer) const {
  std::optional<Engine> engine;
  if (sweep.analytic_method.empty()) engine.emplace(hardware.start());
  std::string fault;
  {
    ProgressBar bar(stopping.control.max_seconds);
    SweepControl watched{control(), [&](const ResultFile& so_far) { writer.write(so_far); }};
    watched.run.on_progress = bar.callback();
    fault = run_sweep(sweep, engine ? &*engine : nullptr, watched);
  }
  return conclude(sweep, fault, writer);
}

}  // namespace spall
