#include "host/study/design.h"

#include "host/base/call.h"
#include "host/base/log.h"
#include "host/base/text.h"
#include "host/engine/simulate.h"
#include "host/store/result.h"
#include "host/study/design_sampling.h"
#include "host/study/threshold_search.h"

namespace spall {
namespace {

// Relative, in the value. Paths run in single precision, and their error is far larger anyway.
constexpr double kSimulatedTolerance = 1e-5;
constexpr double kAnalyticTolerance = 1e-7;
/// Each trial trains a surrogate of its own, whose pf scatters by some tenths of a percent.
constexpr double kSurrogateTolerance = 2e-3;
/// Weighted paths are increased tenfold at a time, until pf at the answer has this relative error.
constexpr double kWantedWeightedError = 0.05;
constexpr uint64_t kMostWeightedPaths = 10'000'000;
/// In the reliability index.
constexpr double kNearTarget = 0.3;
/// How far a figure under a shared density may be from that under its own, in half-widths of its interval.
constexpr double kMostLeeway = 3;

/// The job at one value of the key.
struct Trial {
  WorstPoint worst;  ///< of the curve that the target is on
  Target target;
  double pf;           ///< cumulative, at its worst
  double annual_pf;    ///< at its worst
  std::string method;  ///< with what follows, as the curve has them
  uint64_t paths;
  CurveKind kind;
  bool approximate, averages_years;
  Names warnings;

  /// In reliability indices, which are nearly straight in most keys. Positive if the target is missed.
  double excess(double Bounded::*field) const {
    // Weighted paths have no bound where hardly any fails, which is far from the target.
    const double figure = std::isnan(worst.figure.*field) ? worst.figure.value : worst.figure.*field;
    constexpr double kLeastIndex = -9;
    constexpr double kMostIndex = 38;
    return reliability_index(target.pf) - std::clamp(reliability_index(figure), kLeastIndex, kMostIndex);
  }
};

CheckedJob checked_quietly(Document job) {
  const Quiet quiet;
  return CheckedJob(std::move(job));
}

Result simulated(const CheckedJob& job, const Sampling& sampling, Engine& engine) {
  Simulation simulation;
  simulation.failure_time_samples = simulation.trajectory_samples = 0;
  if (const std::string fault = simulate(job, engine, simulation, {.sampling = &sampling}); !fault.empty())
    throw SystemError(fault);
  throw_if_stopped();
  Result result(job);
  result.keep(job, simulation);
  return result;
}

Result solved(const CheckedJob& job, SolveOptions options) {
  // The cumulative curve of `exact` is never at its worst at time 0.
  options.with_start = options.method != "exact" || job.target.value().annual;
  options.with_prior = false;
  Result result(job);
  result.keep(solve_job(job, options));
  return result;
}

class Search {
 public:
  Search(const Document& job, const DesignQuestion& question)
      : job_(job), question_(question), bracket_(check_design(job, question.key, question.between)) {}

  DesignFinding answer() {
    const auto [low, high] = bracket_.between;
    const bool low_meets = at(low).excess(&Bounded::value) <= 0;
    if (low_meets == (at(high).excess(&Bounded::value) <= 0)) return no_solution(low_meets);

    // Find the value. If the target is missed again further on, the answer lies beyond that.
    ThresholdSearch search(bracket_, low_meets, tolerance());
    double value = search.last_safe_value(excess_of(&Bounded::value));
    bool moves_one_way = true;
    while (!search.holds_beyond(value, excess_of(&Bounded::value), probes())) {
      moves_one_way = false;
      value = search.last_safe_value(excess_of(&Bounded::value));
    }
    DesignFinding answer = finding_at(value);
    answer.safe_side = low_meets ? "below" : "above";
    if (!moves_one_way)
      answer.warnings.push_back(
          "pf does not move one way across the bracket, so values that were not tried may miss the target "
          "too");

    // A simulation's interval: where each of its bounds meets the target.
    double cautious = value;
    if (is_simulated()) {
      cautious = search.last_safe_value(excess_of(&Bounded::upper));
      const double bold = search.last_safe_value(excess_of(&Bounded::lower));
      answer.lower = low_meets ? cautious : bold;
      answer.upper = low_meets ? bold : cautious;
      answer.std_error = std::abs(answer.upper - answer.lower) / (2 * kZ95);
    }

    answer.doubt = doubt_of(at(value), cautious);
    answer.target_met = answer.doubt.empty();
    return answer;
  }

  /// Of the figure that the target is on, at a value that has been tried.
  Bounded figure_at(double value) const { return known_.at(value).worst.figure; }

 private:
  bool is_simulated() const { return question_.engine != nullptr; }
  bool is_by_surrogate() const { return question_.solve.method == kKrigingMethod; }
  double tolerance() const {
    if (is_simulated()) return kSimulatedTolerance;
    return is_by_surrogate() ? kSurrogateTolerance : kAnalyticTolerance;
  }
  /// They cost about as much as the search itself.
  int probes() const { return is_by_surrogate() ? 3 : 15; }

  /// Densities that are tuned one by one would make pf jump about from one value to the next. So the values
  /// near the target share that of the first of them, as long as it finds what their own does.
  Result simulated_smoothly(const CheckedJob& job) {
    const Sampling sampling = choose_sampling(job);
    Result own = simulated(job, sampling, *question_.engine);
    const Bounded figure = worst_point(own.targeted()).figure;
    const double distance = reliability_index(figure.value) - reliability_index(job.target.value().pf);
    if (!sampling.tuning || !(std::abs(distance) < kNearTarget)) return own;
    if (!shared_) shared_ = sampling.tuning;
    if (shared_->draws_as(*sampling.tuning) || !shared_->is_of_the_kind_of(*sampling.tuning)) return own;

    Sampling borrowed = sampling;
    borrowed.tuning->density = shared_->density;
    borrowed.tuning->own = shared_->own;
    if (shared_->updating) borrowed.tuning->updating.value().density = shared_->updating->density;
    Result smooth = simulated(job, borrowed, *question_.engine);
    const Bounded other = worst_point(smooth.targeted()).figure;
    const double leeway = kMostLeeway * (figure.upper - figure.value);
    return std::abs(other.value - figure.value) <= leeway && other.upper - other.value <= leeway ? smooth
                                                                                                 : own;
  }

  Trial evaluate(double value) {
    const CheckedJob job = checked_quietly(with_value(job_, question_.key, value));
    const Result result = is_simulated() ? simulated_smoothly(job) : solved(job, question_.solve);
    const KnownCurve curve = result.targeted();
    const WorstPoint worst = worst_point(curve);
    if (std::isnan(worst.figure.value)) {
      refuse("`method={}` gives no figure {} for {} = {:g}; {}", result.method(),
             curve.reaches_horizon() ? "that can be trusted at some times" : "at the horizon", question_.key,
             value, is_by_surrogate() ? result.details().warnings.at(0) : "use a simulation method");
    }
    return {.worst = worst,
            .target = job.target.value(),
            .pf = worst_point(result.cumulative()).figure.value,
            .annual_pf = worst_point(result.annual()).figure.value,
            .method = result.method(),
            .paths = is_simulated() ? job.paths : 0,
            .kind = curve.kind,
            .approximate = curve.approximate,
            .averages_years = curve.averages_years(),
            .warnings = result.details().warnings};
  }

  const Trial& at(double value) {
    const auto found = known_.find(value);
    return found != known_.end() ? found->second : known_.emplace(value, evaluate(value)).first->second;
  }

  Function excess_of(double Bounded::*field) {
    return [this, field](double value) { return at(value).excess(field); };
  }

  /// Trials are checked quietly, since most of their values are no part of the answer.
  void warn_of_job_at(double value) const { const CheckedJob aloud(with_value(job_, question_.key, value)); }

  DesignFinding finding_at(double value) {
    const Trial& trial = at(value);
    warn_of_job_at(value);
    DesignFinding answer;
    answer.value = value;
    answer.pf = trial.pf;
    answer.annual_pf = trial.annual_pf;
    answer.worst_time = trial.worst.time;
    answer.method = trial.method;
    answer.paths = trial.paths;
    answer.is_annual = trial.target.annual;
    answer.kind = trial.kind;
    answer.warnings = trial.warnings;
    return answer;
  }

  DesignFinding no_solution(bool both_meet) {
    const Trial& low = at(bracket_.between.lower);
    const Trial& high = at(bracket_.between.upper);
    for (const double end : {bracket_.between.lower, bracket_.between.upper}) warn_of_job_at(end);
    const char* figure = low.target.annual ? "annual pf" : "pf";
    DesignFinding answer;
    answer.problem = fmt::format(
        "the target, {} = {:.4g}, is met at {} of the bracket: {} is {:.4g} at {} = {:g} and {:.4g} at {:g}",
        figure, low.target.pf, both_meet ? "both ends" : "neither end", figure, low.worst.figure.value,
        question_.key, bracket_.between.lower, high.worst.figure.value, bracket_.between.upper);
    // "Met" claims more than some curves can show.
    for (const Trial* end : {&low, &high}) {
      const bool shown = end->excess(&Bounded::upper) <= 0;
      const std::string doubt = doubt_of(*end, shown ? 0 : kUndefined);
      if (both_meet && !doubt.empty() && answer.doubt.empty()) answer.doubt = doubt;
      answer.warnings.insert(answer.warnings.end(), end->warnings.begin(), end->warnings.end());
    }
    if (!answer.doubt.empty()) answer.problem += "; that is not confirmed, as " + answer.doubt;

    // Nor do the ends speak for what lies between them.
    for (const double probe : ThresholdSearch::probes_between(bracket_.between.lower, bracket_.between.upper,
                                                              bracket_.grain, probes())) {
      if ((at(probe).excess(&Bounded::value) <= 0) == both_meet) continue;
      answer.problem += fmt::format("; but it is {} at {:g}, so end the bracket there",
                                    both_meet ? "missed" : "met", probe);
      break;
    }
    answer.lies_above = both_meet == (high.worst.figure.value >= low.worst.figure.value);
    answer.method = low.method;
    answer.paths = low.paths;
    answer.is_annual = low.target.annual;
    return answer;
  }

  /// Why a trial whose figure is under the target does not show that the target is met. `cautious` is a value
  /// at which the upper bound is under it too.
  static std::string doubt_of(const Trial& trial, double cautious) {
    if (trial.kind == CurveKind::point_in_time)
      return fmt::format(
          "'{}' gives an approximate point-in-time curve, and a margin that can recover fails more often",
          trial.method);
    if (trial.method == kKrigingMethod) return "a surrogate can miss a way of failing";
    if (trial.approximate)
      return fmt::format("'{}' is an approximation whose error is not known", trial.method);
    if (trial.averages_years) return "each time step averages over several years, and may hide a worse one";
    if (std::isnan(trial.worst.figure.upper)) return "too few weighted paths fail there to bound pf";
    if (std::isnan(cautious))
      return "the upper bound of pf is above the target even at the end of the bracket";
    return "";
  }

  const Document& job_;
  const DesignQuestion& question_;
  DesignBracket bracket_;
  std::map<double, Trial> known_;
  std::optional<Tuning> shared_;
};

double grain_of(const Document& job, const std::string& key, Interval between) {
  // An end of the bracket may itself be off the grid, and the job may lack the key.
  for (const Document& trial :
       {with_value(job, key, between.lower), with_value(job, key, std::ceil(between.lower)), job}) {
    try {
      const auto grains = checked_quietly(trial).resolved.grains;
      return grains.contains(key) ? grains.at(key) : 0;
    } catch (const InputError&) {
      continue;
    }
  }
  return 0;
}

/// Weighted paths show how many of them a target needs only once they have been run near it.
DesignFinding find_by_simulation(const Document& given, const DesignQuestion& question) {
  Document job = with_sampling_for_target(given, question);
  while (true) {
    Search search(job, question);
    DesignFinding answer = search.answer();
    if (answer.method != "importance" || !answer.problem.empty()) return answer;

    const Bounded figure = search.figure_at(answer.value);
    const double error = (figure.upper - figure.value) / (kZ95 * figure.value);
    if (error <= kWantedWeightedError || figure.value == 0) return answer;
    if (question.paths_given && std::isnan(error)) {
      refuse(
          "`paths`: {} weighted paths are too few to tell whether the target is met; give {} or more, or "
          "leave out `paths`",
          answer.paths, std::max<uint64_t>(10 * answer.paths, 10'000));
    }
    if (question.paths_given || answer.paths >= kMostWeightedPaths) return answer;
    job.set("simulation.paths", 10 * answer.paths, "");
  }
}

}  // namespace

Document with_value(Document job, const std::string& key, double value) {
  job.set(key, value, message("`key`"));
  return job;
}

DesignBracket check_design(const Document& job, const std::string& key, Interval between) {
  const double grain = grain_of(job, key, between);
  if (grain > 0) {
    between = {tidy(std::ceil(in_steps(between.lower, grain)) * grain),
               tidy(std::floor(in_steps(between.upper, grain)) * grain)};
    if (between.lower >= between.upper)
      refuse("`between`: '{}' takes whole steps of {}, and the bracket holds fewer than two", key, grain);
  }
  for (const double end : {between.lower, between.upper}) {
    if (!checked_quietly(with_value(job, key, end)).target) {
      refuse(
          "{}: has no [target] to design for; add one, or give `settings=target.pf=P` or "
          "`settings=target.beta=B`",
          job.name());
    }
  }
  return {between, grain};
}

DesignFinding find_design(const Document& job, const DesignQuestion& question) {
  SPALL_EXPECT(question.between.lower < question.between.upper);
  return question.engine != nullptr ? find_by_simulation(job, question) : Search(job, question).answer();
}

}  // namespace spall
