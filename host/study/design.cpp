#include "host/study/design.h"

#include "host/base/call.h"
#include "host/base/log.h"
#include "host/base/text.h"
#include "host/engine/simulate.h"
#include "host/numerics/calculus.h"
#include "host/numerics/curve_interpolation.h"

namespace spall {
namespace {

Document with_value(Document job, const std::string& key, double value) {
  job.set(key, value, message("`key`"));
  return job;
}

struct Outcome {
  double pf, lower, upper, target;
};

class Search {
 public:
  Search(const Document& job, const DesignQuestion& question)
      : job_(job), question_(question), bracket_(check_design(job, question.key, question.between)) {}

  DesignFinding answer() {
    DesignFinding answer;
    const auto [low, high] = bracket_.between;
    const bool low_meets = excess(low, &Outcome::pf) <= 0;
    if (low_meets == (excess(high, &Outcome::pf) <= 0)) {
      answer.problem = fmt::format(
          "the target, pf = {:.4g}, is met at {} of the bracket: pf is {:.4g} at {} = {:g} and {:.4g} at "
          "{:g}",
          at(low).target, low_meets ? "both ends" : "neither end", at(low).pf, question_.key, low,
          at(high).pf, high);
      answer.lies_above = low_meets == (at(high).pf >= at(low).pf);
    } else {
      answer.safe_side = low_meets ? "below" : "above";
      answer.value = crossing(&Outcome::pf);
      answer.pf = at(answer.value).pf;
      if (question_.engine != nullptr) {
        const double cautious = crossing(&Outcome::upper);
        const double bold = crossing(&Outcome::lower);
        answer.lower = low_meets ? cautious : bold;
        answer.upper = low_meets ? bold : cautious;
        answer.std_error = std::abs(answer.upper - answer.lower) / (2 * kZ95);
      }
    }
    return answer;
  }

 private:
  Outcome evaluate(double value) const {
    const Quiet quiet;  // the ends were checked aloud
    const CheckedJob job(with_value(job_, question_.key, value));
    if (question_.engine != nullptr) {
      Simulation simulation;
      simulation.failure_time_samples = simulation.trajectory_samples = 0;
      if (const std::string fault = simulate(job, *question_.engine, simulation); !fault.empty())
        throw SystemError(fault);
      throw_if_stopped();
      return {simulation.curve.pf.back(), simulation.curve.lower.back(), simulation.curve.upper.back(),
              job.target_pf.value()};
    }
    const Solution solution = solve_job(job, question_.solve);
    const double pf = CurveInterpolation(solution.time, solution.pf)(job.grid().horizon);
    if (solution.time.back() < job.grid().horizon * (1 - 1e-9) || std::isnan(pf)) {
      refuse("`method={}` gives no figure at the horizon for {} = {:g}; use a simulation method",
             solution.method, question_.key, value);
    }
    return {pf, pf, pf, job.target_pf.value()};
  }

  const Outcome& at(double value) {
    const auto found = known_.find(value);
    return found != known_.end() ? found->second : known_[value] = evaluate(value);
  }

  /// In reliability indices, which are nearly straight in most keys. Positive if the target is missed.
  double excess(double value, double Outcome::*field) {
    const Outcome& outcome = at(value);
    return reliability_index(outcome.target) - std::clamp(reliability_index(outcome.*field), -9.0, 38.0);
  }

  /// Undefined if it lies outside the bracket.
  double crossing(double Outcome::*field) {
    const auto meets = [&](double value) { return excess(value, field) <= 0; };
    // The earlier searches have narrowed it already.
    const auto before = std::adjacent_find(known_.begin(), known_.end(), [&](const auto& a, const auto& b) {
      return meets(a.first) != meets(b.first);
    });
    if (before == known_.end()) return kUndefined;
    double low = before->first;
    double high = std::next(before)->first;
    if (const double grain = bracket_.grain; grain > 0) {
      while (high - low > 1.5 * grain) {
        const double middle = tidy(std::round((low + high) / (2 * grain)) * grain);
        (meets(middle) == meets(low) ? low : high) = middle;
      }
      return meets(low) ? low : high;
    }
    const auto [first, last] = bracket_.between;
    const double precision = question_.engine != nullptr ? 1e-5 : 1e-7;
    if (first > 0 && last > 20 * first) {
      const auto from_log = [&](double x) {
        return x == std::log(low) ? low : (x == std::log(high) ? high : std::exp(x));
      };
      return from_log(find_root([&](double x) { return excess(from_log(x), field); }, std::log(low),
                                std::log(high), precision));
    }
    return find_root([&](double value) { return excess(value, field); }, low, high,
                     precision * (last - first));
  }

  const Document& job_;
  const DesignQuestion& question_;
  DesignBracket bracket_;
  std::map<double, Outcome> known_;
};

double grain_of(const Document& job, const std::string& key, Interval between) {
  const Quiet quiet;
  // An end of the bracket may itself be off the grid, and the job may lack the key.
  for (const Document& trial :
       {with_value(job, key, between.lower), with_value(job, key, std::ceil(between.lower)), job}) {
    try {
      const auto grains = CheckedJob(trial).resolved.grains;
      return grains.contains(key) ? grains.at(key) : 0;
    } catch (const InputError&) {
      continue;
    }
  }
  return 0;
}

}  // namespace

DesignBracket check_design(const Document& job, const std::string& key, Interval between) {
  const double grain = grain_of(job, key, between);
  if (grain > 0) {
    between = {tidy(std::ceil(in_steps(between.lower, grain)) * grain),
               tidy(std::floor(in_steps(between.upper, grain)) * grain)};
    if (between.lower >= between.upper)
      refuse("`between`: '{}' takes whole steps of {}, and the bracket holds fewer than two", key, grain);
  }
  for (const double end : {between.lower, between.upper}) {
    if (!CheckedJob(with_value(job, key, end)).target_pf) {
      refuse(
          "{}: has no [target] to design for; add one, or give `settings=target.pf=P` or "
          "`settings=target.beta=B`",
          job.name());
    }
  }
  return {between, grain};
}

DesignFinding find_design(const Document& job, const DesignQuestion& question) {
  return Search(job, question).answer();
}

}  // namespace spall
