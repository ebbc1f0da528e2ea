#include "host/engine/simulate.h"

#include "host/base/text.h"
#include "kernels/random/stream.h"

namespace spall {
namespace {

class Run {
 public:
  Run(const CheckedJob& job, Engine& engine, Simulation& simulation, const RunControl& control)
      : job_(job),
        plan_(job.plan()),
        engine_(engine),
        simulation_(simulation),
        control_(control),
        wanted_(simulation.shard.of(job.paths)),
        seconds_before_(simulation.seconds) {
    if (simulation.paths() > 0 && (simulation.sampling_scheme != kernel::kSamplingScheme ||
                                   simulation.tally.cells.size() != plan_.cells)) {
      refuse(
          "the stored paths follow sampling scheme {}, and this spall draws by scheme {}; they cannot be "
          "mixed, so run the job afresh",
          simulation.sampling_scheme, kernel::kSamplingScheme);
    }
    simulation.method = job.method;
    simulation.seed = job.seed;
    simulation.sampling_scheme = kernel::kSamplingScheme;
    expected_paths_ = static_cast<double>(wanted_.size());
    engine.announce(job);
    watch_ = {};
  }

  std::string to_end() {
    std::string fault;
    try {
      while (!stop_) run_round();
    } catch (const SystemError& error) {
      stop_ = Stop::device_failure;
      fault = error.what();
    }
    if (saving_error_) std::rethrow_exception(saving_error_);
    complete_record(simulation_, *stop_);
    return fault;
  }

 private:
  /// With a target for the coefficient of variation, it is checked at fixed path counts. So the
  /// count at which a run stops does not depend on the hardware or on interruptions.
  uint64_t round_end() const {
    if (simulation_.target_cov == 0) return wanted_.end;
    uint64_t size = 4096;
    while (size < wanted_.size() &&
           (size <= checked_ ||
            PathSet({wanted_.first + size, wanted_.end}).without(simulation_.tally.paths).size() <
                wanted_.size() - size))
      size += size / 8;
    return wanted_.first + std::min(size, wanted_.size());
  }

  void run_round() {
    const PathSet round({wanted_.first, round_end()});
    Ledger ledger(round.without(simulation_.tally.paths), plan_.cells);
    try {
      engine_.run(plan_, job_.seed, ledger, [&] { watch_over(ledger); });
    } catch (const SystemError&) {
      simulation_.tally.add(ledger.tally());
      throw;
    }
    simulation_.tally.add(ledger.tally());
    checked_ = round.size();
    if (!round.without(simulation_.tally.paths).empty()) return;
    if (simulation_.target_cov > 0 && precise_enough()) {
      stop_ = Stop::target_cov;
    } else if (checked_ == wanted_.size()) {
      stop_ = Stop::paths;
    } else {
      Ledger between_rounds({}, 0);
      watch_over(between_rounds);
    }
  }

  bool precise_enough() {
    const SimulatedCurve curve = make_curve(plan_, job_.grid().times(), simulation_.tally);
    const double cov = curve.std_error.back() / curve.pf.back();
    if (cov > 0)
      expected_paths_ = std::min(static_cast<double>(wanted_.size()),
                                 static_cast<double>(checked_) * square(cov / simulation_.target_cov));
    return cov <= simulation_.target_cov;
  }

  void watch_over(Ledger& ledger) {
    const double seconds = watch_.seconds();
    if (control_.interrupted != nullptr && *control_.interrupted) stop_ = Stop::interrupt;
    const uint64_t done = simulation_.paths() + ledger.paths_done();
    if (!stop_ && seconds >= control_.max_seconds && done > 0) stop_ = Stop::max_seconds;
    if (stop_) return ledger.close();
    if (control_.on_progress) control_.on_progress(static_cast<double>(done) / expected_paths_);
    if (!control_.on_checkpoint || done == 0 || seconds < last_checkpoint_ + control_.checkpoint_seconds)
      return;
    Simulation saved = simulation_;
    saved.tally.add(ledger.tally());
    complete_record(saved, Stop::checkpoint);
    try {
      control_.on_checkpoint(saved);
    } catch (const SystemError&) {
      saving_error_ = std::current_exception();
      throw;
    }
    last_checkpoint_ = watch_.seconds();
  }

  void complete_record(Simulation& simulation, Stop stop) const {
    simulation.seconds = seconds_before_ + watch_.seconds();
    simulation.backend = engine_.backend();
    simulation.device = engine_.device();
    simulation.stop = stop;
    if (simulation.paths() > 0) summarise(simulation, job_, plan_);
    if (stop == Stop::paths && simulation.target_cov > 0) {
      simulation.details.warnings.push_back(
          message("a coefficient of variation of {} was not reached within {} paths; raise `paths`",
                  simulation.target_cov, with_commas(simulation.paths())));
    }
  }

  const CheckedJob& job_;
  const Plan plan_;
  Engine& engine_;
  Simulation& simulation_;
  const RunControl& control_;
  PathRange wanted_;
  double seconds_before_;
  double expected_paths_ = 0;
  double last_checkpoint_ = 0;
  uint64_t checked_ = 0;  ///< the size of the last round
  std::optional<Stop> stop_;
  std::exception_ptr saving_error_;
  Stopwatch watch_;
};

}  // namespace

std::string simulate(const CheckedJob& job, Engine& engine, Simulation& simulation,
                     const RunControl& control) {
  return Run(job, engine, simulation, control).to_end();
}

}  // namespace spall
