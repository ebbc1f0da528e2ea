#include "host/models/limit_state/observed.h"

#include "host/models/limit_state/continuous.h"
#include "host/models/limit_state/grid_checks.h"
#include "kernels/models/limit_state_observed.h"

namespace spall {
namespace {

using kernel::PathLaw;
using kernel::u32;

/// What the names that are read depend on, each worked out once.
class ReadNames {
 public:
  ReadNames(const LimitStateProblem& problem, const Observations& observations)
      : observations_(observations) {
    for (const size_t probe : observations.quantity_probes()) {
      const std::string& name = observations.probes[probe].of;
      if (!processes_.contains(name)) processes_[name] = problem.processes_behind(name);
    }
  }

  bool follows_processes(const Probe& probe) const {
    return !probe.input && !processes_.at(probe.of).empty();
  }

  /// The times at which a process is read.
  Values times_of(size_t process) const {
    Values times;
    for (const Probe& probe : observations_.probes) {
      if (!probe.input && contains(processes_.at(probe.of), process)) times.push_back(probe.time);
    }
    return times;
  }

 private:
  const Observations& observations_;
  std::map<std::string, std::vector<size_t>> processes_;
};

/// `knot_of` gives the knot at which a probe is read.
kernel::FormulaReadings store_readings(const LimitStateProblem& problem, ObservedPlan& observed,
                                       const std::function<u32(const Probe&)>& knot_of) {
  std::map<std::string, kernel::Formula> formulas;
  std::vector<kernel::FormulaReading> readings;
  for (const size_t number : observed.observations.quantity_probes()) {
    const Probe& probe = observed.observations.probes[number];
    if (!formulas.contains(probe.of))
      formulas[probe.of] = problem.compile(probe.of).store(observed.plan.table);
    readings.push_back({static_cast<u32>(number), knot_of(probe), single(probe.time), formulas[probe.of]});
  }
  std::stable_sort(readings.begin(), readings.end(),
                   [](const auto& a, const auto& b) { return a.knot < b.knot; });
  return {observed.plan.store_records(readings), static_cast<u32>(readings.size())};
}

class PassagePlanner {
 public:
  PassagePlanner(const LimitStateProblem& problem, const TimeGrid& grid, ObservedPlan& observed)
      : problem_(problem),
        grid_(grid),
        observed_(observed),
        plan_(observed.plan),
        names_(problem, observed.observations) {}

  Plan plan() {
    std::vector<bool> is_read;
    for (size_t i = 0; i < problem_.processes.size(); ++i) is_read.push_back(!names_.times_of(i).empty());
    stored_.sweep = store_sweep(problem_, grid_, plan_, &ObservedPlan::kByScores, is_read);
    const kernel::PathLaws& laws = stored_.sweep.laws;
    plan_.fails_beside_scores = laws.diffusions + laws.smooth_kinds > 0;
    stored_.has_bounds = 1;

    store_knots();
    for (u32 i = 0; i < laws.count; ++i) {
      if (is_read[i] && laws.of[i].kind != PathLaw::kPulses) add_read_process(i);
    }
    if (plan_.leanings.size() > kernel::kMaxReadScores) {
      refuse(
          "{}: the readings of processes need {} random numbers to be tuned, beyond the limit of {}; read "
          "them at "
          "fewer times",
          observed_.observations.all.back().place, plan_.leanings.size(), kernel::kMaxReadScores);
    }
    stored_.readings = store_readings(problem_, observed_, [&](const Probe& probe) {
      return names_.follows_processes(probe) ? knot_of(probe.time) : 0;
    });
    if (observed_.observations.survived > 0) stored_.stood_until = knot_of(observed_.observations.survived);
    return observed_.finish(stored_, stored_.sweep.joint, problem_.inputs);
  }

 private:
  u32 tick_at(double time) const {
    const kernel::Clock& clock = stored_.sweep.laws.clock;
    const double steps = in_steps(time, std::min(grid_.step, grid_.horizon));
    const auto tick = static_cast<u32>(std::round(std::ldexp(steps, static_cast<int>(clock.step_bits))));
    return time < grid_.horizon ? std::min(tick, clock.last) : clock.last;
  }

  u32 knot_of(double time) const { return knot_at(ticks_, tick_at(time)); }

  /// A stretch ends wherever a process is read, and wherever the search must tell whether it has failed.
  void store_knots() {
    const kernel::Clock& clock = stored_.sweep.laws.clock;
    std::set<u32> ticks;
    for (const Probe& probe : observed_.observations.probes) {
      if (names_.follows_processes(probe)) ticks.insert(tick_at(probe.time));
    }
    for (const double time : observed_.observations.limit_times()) ticks.insert(tick_at(time));
    ticks.erase(0);
    ticks_.assign(ticks.begin(), ticks.end());
    const Values times = map_to_vector(ticks, [&](u32 tick) { return double{clock.time_at(tick)}; });

    kernel::WalkLaws& walk = stored_.walk_laws;
    walk.knots = observed_.store_knots(times, times.size());
    ticks.insert({0, clock.last});
    walk.ticks = plan_.store_records(std::vector<u32>(ticks.begin(), ticks.end()));
    walk.stretches = static_cast<u32>(ticks.size() - 1);

    const double first_end = times.empty() ? grid_.horizon : times.back();
    walk.first_values = store_rises(problem_, 0, first_end, plan_);
    if (walk.stretches == walk.first_end()) return;
    walk.later_values = store_rises(problem_, first_end, grid_.horizon, plan_);
    plan_.scores += stored_.sweep.joint.scores - stored_.sweep.joint.count;
  }

  void add_read_process(u32 number) {
    kernel::WalkLaws& walk = stored_.walk_laws;
    kernel::ReadProcess& read = walk.read[walk.read_count++];
    read = {number, plan_.scores - stored_.sweep.joint.scores, 0, 0};
    const PathLaw& law = stored_.sweep.laws.of[number];
    if (law.kind == PathLaw::kSmooth) {
      add_noises(law.smooth, read);
    } else if (law.kind == PathLaw::kSustained) {
      add_chain(walk.knots.count * kernel::ReadProcess::kSustainedScores,
                kernel::ReadProcess::kSustainedScores + 1);
    } else {
      observed_.add_knot_scores(1);
    }
  }

  /// Scores that each lean on so many before them.
  void add_chain(size_t count, u32 reach) {
    const u32 first = plan_.scores;
    for (size_t i = 0; i < count; ++i, ++plan_.scores) {
      std::vector<u32>& parents = plan_.leanings.emplace_back();
      for (u32 score = std::max(plan_.scores, first + reach) - reach; score < plan_.scores; ++score)
        parents.push_back(score);
    }
  }

  void add_noises(const kernel::SmoothProcess& smooth, kernel::ReadProcess& read) {
    constexpr u32 kReaching = kernel::SmoothProcess::kReaching;
    const Values times = names_.times_of(read.number);
    std::set<u32> noises;
    for (const double time : times) {
      for (u32 k = 0; k < kReaching; ++k) noises.insert(2 * smooth.panel_of(tick_at(time)) + k);
    }
    Values firsts(1 + ticks_.size(), -1);
    for (const double time : times)
      firsts[knot_of(time)] =
          static_cast<double>(std::distance(noises.begin(), noises.find(2 * smooth.panel_of(tick_at(time)))));
    read.noise_count = static_cast<u32>(noises.size());
    read.noises = plan_.store(Values(noises.begin(), noises.end()));
    plan_.store(firsts);
    add_chain(noises.size(), kReaching - 1);
    stored_.has_bounds = 0;
  }

  const LimitStateProblem& problem_;
  const TimeGrid& grid_;
  ObservedPlan& observed_;
  Plan& plan_;
  ReadNames names_;
  kernel::ObservedPassage stored_{};
  Values ticks_;  ///< of the knots
};

}  // namespace

std::vector<Observable> observables_of(const LimitStateProblem& problem, const std::string& obstacle) {
  return map_to_vector(problem.readable_names(), [&](const std::string& name) {
    const std::vector<size_t> processes = problem.processes_behind(name);
    Observable observable{name, !processes.empty() || problem.is_of_time(name)};
    if (!processes.empty()) observable.obstacle = obstacle;
    for (const ProcessLaw& process : problem.processes) {
      if (process.name == name && process.kind == ProcessLaw::Kind::pulses)
        observable.obstacle =
            "is 0 between its pulses, so it cannot be read; for a load that was carried, give "
            "the resistance a bound with 'above'";
    }
    return observable;
  });
}

bool reads_processes(const LimitStateProblem& problem, const Observations& observations) {
  const ReadNames names(problem, observations);
  return std::any_of(observations.probes.begin(), observations.probes.end(),
                     [&](const Probe& probe) { return names.follows_processes(probe); });
}

Plan observed_continuous_plan(const LimitStateProblem& problem, const TimeGrid& grid, ObservedPlan observed) {
  return PassagePlanner(problem, grid, observed).plan();
}

Plan observed_grid_plan(const LimitStateProblem& problem, const TimeGrid& grid, ObservedPlan observed) {
  kernel::ObservedGrid stored{};
  stored.kernel = store_grid_checks(problem, grid, observed.plan, &ObservedPlan::kByScores);
  stored.readings = store_readings(problem, observed, [](const Probe& /*probe*/) { return 0U; });
  observed.plan.fails_beside_scores = problem.uses_processes();
  return observed.finish(stored, stored.kernel.joint, problem.inputs);
}

}  // namespace spall
