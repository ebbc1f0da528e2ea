#include "host/engine/simulate.h"

#include "host/base/call.h"
#include "host/base/text.h"
#include "host/engine/updated_curve.h"
#include "kernels/random/stream.h"

namespace spall {
namespace {

// A target for the coefficient of variation is checked at fixed path counts, so that the count at which a
// run stops does not depend on the hardware or on interruptions.

/// Fewer paths would give too rough an estimate of the error.
constexpr uint64_t kFirstCheck = 4096;

/// A run then overshoots what it needs by an eighth at most.
uint64_t next_check(uint64_t size) { return size + size / 8; }

/// After a stop, the batches in hand get this long to come in. Those of very long lives are then dropped.
constexpr double kGraceSeconds = 0.4;
/// A pilot that is cut short is lost, so it gets this long beyond a time limit.
constexpr double kPilotGraceSeconds = 2;

void take_up_stored(Simulation& stored, const Plan& plan) {
  if (stored.paths() == 0) {
    stored.tally.cells.assign(plan.cells, 0);
    return;
  }
  check_sampling_scheme(stored, plan, "the stored run");
  if (!fit_tally_to(stored, plan)) refuse("the stored run is damaged: its tally does not fit its job");
}

/// One call of `simulate`. It works in rounds, each of which completes the paths up to the next check.
class Run {
 public:
  Run(const CheckedJob& job, const Sampling& sampling, Engine& engine, Simulation& simulation,
      const RunControl& control)
      : job_(job),
        plan_(sampling.plan(job)),
        engine_(engine),
        simulation_(simulation),
        control_(control),
        wanted_(simulation.shard.of(job.paths)),
        seconds_before_(simulation.seconds),
        expected_paths_(static_cast<double>(wanted_.size())) {
    SPALL_EXPECT(wanted_.size() > 0 && simulation.target_cov >= 0);
    take_up_stored(simulation, plan_);
    simulation.method = sampling.method;
    simulation.tuning = sampling.tuning;
    simulation.seed = job.seed;
    simulation.sampling_scheme = plan_.sampling_scheme;
    engine.announce(job, sampling);
    watch_ = {};  // the preparation is no part of the simulation's time
  }

  /// In place of `to_end`.
  void end_at_once(Stop stop) const { complete_record(simulation_, stop); }

  std::string to_end() {
    std::string fault;
    try {
      while (!stop_) run_round();
    } catch (const SystemError& error) {
      // A failing disk is not a failing device, and leaves nowhere to keep the work.
      if (saving_failed_) throw;
      stop_ = Stop::device_failure;
      fault = error.what();
    }
    complete_record(simulation_, stop_.value());
    return fault;
  }

 private:
  bool has_target() const { return simulation_.target_cov > 0; }

  /// Whether the tally holds any path after the first `size` that are wanted.
  bool has_paths_beyond(uint64_t size) const {
    const PathSet later({wanted_.first + size, wanted_.end});
    return later.without(simulation_.tally.paths).size() < later.size();
  }

  /// The paths that are done once the next round is.
  PathSet next_round() const {
    if (!has_target()) return PathSet(wanted_);
    // A resumed run may already hold paths beyond a check. It skips that check, as an unbroken run would
    // have passed it.
    uint64_t size = kFirstCheck;
    while (size < wanted_.size() && (size <= checked_ || has_paths_beyond(size))) size = next_check(size);
    return PathSet({wanted_.first, wanted_.first + std::min(size, wanted_.size())});
  }

  void run_round() {
    // Run what the round lacks. Paths that were finished count, however it ends.
    const PathSet round = next_round();
    Ledger ledger(round.without(simulation_.tally.paths), plan_.cells);
    try {
      engine_.run(plan_, job_.seed, ledger, [&] { watch_over(ledger); });
    } catch (const SystemError&) {
      simulation_.tally.add(ledger.tally());
      throw;
    }
    simulation_.tally.add(ledger.tally());
    checked_ = round.size();

    // A round that was cut short has its reason to stop already.
    const bool cut_short = !round.without(simulation_.tally.paths).empty();
    if (cut_short) return;

    // A whole round may end the run.
    const double cov = has_target() ? last_cov() : kUndefined;
    if (cov <= simulation_.target_cov) {
      stop_ = Stop::target_cov;
    } else if (checked_ == wanted_.size()) {
      stop_ = Stop::paths;
    } else {
      expect_paths_for(cov);
      // Rounds can be too short for the engine to call back at all.
      Ledger nothing_running({}, 0);
      watch_over(nothing_running);
    }
  }

  /// Of pf at the horizon; undefined before the first failure.
  double last_cov() const {
    if (plan_.observed) return updated_cov(plan_, simulation_.tally);
    const SimulatedCurve curve = make_curve(plan_, job_.grid().times(), simulation_.tally);
    return curve.std_error.back() / curve.pf.back();
  }

  /// For the progress: the error falls with the root of the paths.
  void expect_paths_for(double cov) {
    if (!(cov > 0)) return;
    const double needed = static_cast<double>(checked_) * square(cov / simulation_.target_cov);
    expected_paths_ = std::min(static_cast<double>(wanted_.size()), needed);
  }

  /// Called every few milliseconds, with the ledger of the round in hand.
  void watch_over(Ledger& ledger) {
    const double seconds = watch_.seconds();
    const uint64_t done = simulation_.paths() + ledger.paths_done();
    if (control_.on_progress) control_.on_progress(static_cast<double>(done) / expected_paths_);

    // A time limit waits a little for the first path, so that there is a result.
    if (stop_requested()) stop_ = Stop::interrupt;
    if (!stop_ && seconds >= control_.max_seconds + (done > 0 ? 0 : kGraceSeconds)) stop_ = Stop::max_seconds;
    if (stop_) {
      stopped_at_ = std::min(stopped_at_, seconds);
      ledger.close();
      if (seconds >= stopped_at_ + kGraceSeconds) ledger.abandon();
      return;
    }

    const bool checkpoint_due = done > 0 && seconds >= last_checkpoint_ + control_.checkpoint_seconds;
    if (checkpoint_due && control_.on_checkpoint) save_checkpoint(ledger);
  }

  void save_checkpoint(const Ledger& ledger) {
    Simulation so_far = simulation_;
    so_far.tally.add(ledger.tally());
    complete_record(so_far, Stop::checkpoint);
    try {
      control_.on_checkpoint(so_far);
    } catch (const SystemError&) {
      saving_failed_ = true;
      throw;
    }
    last_checkpoint_ = watch_.seconds();
  }

  /// Fills in all that follows from the tally.
  void complete_record(Simulation& simulation, Stop stop) const {
    simulation.seconds = seconds_before_ + watch_.seconds();
    simulation.backend = engine_.backend();
    simulation.device = engine_.device();
    simulation.stop = stop;
    summarise(simulation, job_, plan_);

    if (stop == Stop::paths && has_target()) {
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
  const PathRange wanted_;
  const double seconds_before_;  ///< spent by earlier calls

  double expected_paths_;
  double last_checkpoint_ = 0;
  uint64_t checked_ = 0;  ///< the size of the last round
  std::optional<Stop> stop_;
  double stopped_at_ = kInfinity;
  bool saving_failed_ = false;
  Stopwatch watch_;
};

/// None if the time is up before the pilot ends.
std::optional<Sampling> sampling_within(double max_seconds, const CheckedJob& job, double target_cov) {
  try {
    std::optional<Call::TimeLimit> limit;
    if (max_seconds < kInfinity) limit.emplace(max_seconds + kPilotGraceSeconds);
    return choose_sampling(job, target_cov);
  } catch (const Cancelled&) {
    throw_if_stopped();
    return std::nullopt;
  }
}

}  // namespace

std::string simulate(const CheckedJob& job, Engine& engine, Simulation& simulation,
                     const RunControl& control) {
  if (control.sampling != nullptr) return Run(job, *control.sampling, engine, simulation, control).to_end();
  if (simulation.paths() > 0 || simulation.tuning)
    return Run(job, stored_sampling(simulation, job), engine, simulation, control).to_end();

  const Stopwatch watch;
  const std::optional<Sampling> sampling = sampling_within(control.max_seconds, job, simulation.target_cov);
  RunControl rest = control;
  rest.max_seconds = std::max(control.max_seconds - watch.seconds(), 0.0);
  if (sampling) return Run(job, *sampling, engine, simulation, rest).to_end();

  // An empty record, from which the run can begin again.
  Run(job, {job.plain_method}, engine, simulation, rest).end_at_once(Stop::max_seconds);
  simulation.method = job.method;
  simulation.details.warnings = {
      message("the pilot of importance sampling did not end within `max_seconds`, and will begin again; "
              "allow more time")};
  return "";
}

}  // namespace spall
