#include "host/kriging/learning.h"

#include "host/base/call.h"
#include "host/kriging/pursuit.h"
#include "host/kriging/sites.h"
#include "host/kriging/training.h"
#include "host/numerics/special.h"

namespace spall::kriging {
namespace {

/// Of the yardstick, for the band at every step.
constexpr double kSettledBand = 0.035;
/// A probe this far under the surrogate is worth following.
constexpr double kDentDeviations = 4;
/// No smaller probability is sought.
constexpr double kLeastPf = 1e-13;

/// A surrogate's own deviations assume that its shape is right. This holds them against its last predictions.
class TrackRecord {
 public:
  void add(double deviations_off) {
    ++trials_;
    misses_.pop_front();
    misses_.push_back(std::min(std::abs(deviations_off), kLargestMiss));
  }

  bool is_long_enough() const { return trials_ >= kFewestTrials; }

  double caution() const {
    const double squares = std::inner_product(misses_.begin(), misses_.end(), misses_.begin(), 0.0);
    return std::max(1.0, std::sqrt(squares / kRemembered));
  }

 private:
  static constexpr size_t kRemembered = 20;
  static constexpr size_t kFewestTrials = 12;
  /// The surrogate is trained anew after a miss, so one alone must not rule the record.
  static constexpr double kLargestMiss = 10;

  size_t trials_ = 0;
  std::deque<double> misses_ = std::deque<double>(kRemembered, 2.0);  ///< at first it has earned no trust
};

class Learner {
 public:
  Learner(const Space& space, const std::function<double(const Site&)>& margin, const Goal& goal,
          Evaluated& evaluated, Chance& chance)
      : space_(space),
        margin_(margin),
        goal_(goal),
        evaluated_(evaluated),
        chance_(chance),
        trainer_(space),
        mixture_(space.dimensions()) {}

  Learnt run() {
    for (const Site& site : first_sites(space_, chance_)) {
      if (can_evaluate() && !evaluated_.has(site)) evaluate(site);
    }
    constexpr size_t kKeptCurves = 3;
    std::deque<Values> last_curves;
    while (true) {
      Surrogate surrogate = train();
      const Survey survey = survey_failures(surrogate);
      last_curves.push_back(survey.pf);
      if (last_curves.size() > kKeptCurves) last_curves.pop_front();
      if (const std::optional<Ending> ending = take_turn(surrogate, survey))
        return {std::move(surrogate), mixture_, record_.caution(), *ending, last_curves};
    }
  }

 private:
  bool can_evaluate() const { return evaluated_.size() < goal_.most_evaluations; }

  double evaluate(const Site& site) {
    throw_if_stopped();
    const double margin = margin_(site);
    evaluated_.add(site, margin);
    report_progress(static_cast<double>(evaluated_.size()) / static_cast<double>(goal_.most_evaluations));
    return margin;
  }

  /// The one that is known, else a new one, or NaN once no evaluation is left.
  double margin_at(const Site& site) {
    if (const std::optional<double> known = evaluated_.margin_at(site)) return *known;
    return can_evaluate() ? evaluate(site) : kUndefined;
  }

  Surrogate train() {
    constexpr size_t kFewestFitted = 5;
    if (evaluated_.fitted_sites().size() < kFewestFitted)
      evaluated_.fit_those_mistaken_by([](const Site&) { return 0.0; });
    Surrogate surrogate = trainer_.train(evaluated_);
    const auto predict = [&](const Site& site) { return surrogate.belief({site}).mean[0]; };
    if (!evaluated_.fit_those_mistaken_by(predict)) return surrogate;
    return trainer_.train(evaluated_);
  }

  /// Moves the mixture, level by level, until enough of its lives may fail.
  Survey survey_failures(const Surrogate& surrogate) {
    constexpr int kMostLevels = 8;
    constexpr Index kEnough = Sample::kLives / 20;
    for (int level = 1;; ++level) {
      Survey survey(surrogate, mixture_.draw(chance_.bits()), record_.caution());
      Values least = to_values(survey.least_margins);
      std::nth_element(least.begin(), least.begin() + kEnough, least.end());
      const double bound = std::max(least[kEnough], 0.0);

      // Early failures count for more, so that each part of the curve gets its share of the lives.
      const Values yardstick = yardsticks(survey.upper, goal_.target_pf);
      Vector importance = survey.sample.weights;
      for (Index life = 0; life < Sample::kLives; ++life) {
        const size_t step = std::min(survey.soonest_steps[life], yardstick.size() - 1);
        importance[life] *= survey.least_margins[life] <= bound ? 1 / yardstick[step] : 0;
      }
      const double reached = (survey.least_margins.array() <= bound).select(survey.sample.weights, 0).sum();
      const bool is_out_of_reach = bound > 0 && reached < kLeastPf;
      if (!is_out_of_reach) mixture_.aim_at(survey.sample.scores, importance, chance_);
      if (bound == 0 || is_out_of_reach || level == kMostLevels) return survey;
    }
  }

  /// Evaluates some sites, or says why not.
  std::optional<Ending> take_turn(const Surrogate& surrogate, const Survey& survey) {
    const Values yardstick = yardsticks(survey.pf, goal_.target_pf);
    Values bands(yardstick.size());
    for (size_t step = 1; step < bands.size(); ++step) bands[step] = survey.band(step) / yardstick[step];
    const double widest = std::ranges::max(bands);
    const double last_pf = yardstick.back();
    narrow_rounds_ = widest <= kSettledBand ? narrow_rounds_ + 1 : 0;

    // The probes vouch for the curve that they were placed by.
    constexpr double kNotableChange = 0.2;
    const bool is_probed = std::abs(std::log(last_pf / probed_pf_)) < kNotableChange;
    // A surrogate that is sure of every life has had no chance to earn a record.
    const bool is_tried = record_.is_long_enough() || idle_rounds_ > 0;
    if (narrow_rounds_ >= 2 && is_probed && is_tried)
      return evaluated_.any_fails() ? Ending::settled : Ending::no_failure;
    if (!can_evaluate()) return Ending::out_of_evaluations;
    if (narrow_rounds_ > 0 && !is_probed) {
      probed_pf_ = passes_probes(surrogate, survey, last_pf) ? last_pf : kUndefined;
      return std::nullopt;
    }

    const Values urgency =
        map_to_vector(bands, [&](double band) { return square(band / std::max(widest, 1e-300)); });
    idle_rounds_ = narrow(surrogate, survey, urgency) ? 0 : idle_rounds_ + 1;
    return idle_rounds_ < 3 ? std::nullopt : std::optional(Ending::stuck);
  }

  /// Returns whether there was a site to evaluate.
  bool narrow(const Surrogate& surrogate, const Survey& survey, const Values& urgency) {
    DoubtfulSites sites(surrogate, survey, urgency, record_.caution(), chance_);
    const Index before = evaluated_.size();
    // Training takes the cube of the sites, and matters less the more there are.
    const Index end = before + std::max<Index>(3, before / 12);
    while (can_evaluate() && evaluated_.size() < end) {
      const std::optional<Index> place = sites.most_telling(evaluated_);
      if (!place) break;
      const double margin = evaluate(sites[*place]);
      // Next to where a margin is undefined, it is steeper than any surrogate expects.
      constexpr double kMissOfUndefined = 5;
      record_.add(std::isfinite(margin) ? sites.learn(*place, surrogate.scaled(margin)) : kMissOfUndefined);
    }
    return evaluated_.size() > before;
  }

  /// Tries the surrogate where it is sure. One wrong sign voids the whole trial.
  bool passes_probes(const Surrogate& surrogate, const Survey& survey, double last_pf) {
    // A plane any farther out holds too little to matter.
    const double distance = std::clamp(-normal_quantile(last_pf * kSettledBand / 4), 3.0, 8.0);
    std::multimap<double, Site> dents;  // by their share of the margin that was foreseen
    for (const Site& site : probing_sites(surrogate, evaluated_, distance, chance_)) {
      if (!(margin_at(site) > 0)) return false;
      const Belief foreseen = surrogate.belief({site});
      const double found = surrogate.scaled(margin_at(site));
      if (found < foreseen.mean[0] - kDentDeviations * std::sqrt(foreseen.covariance(0, 0)))
        dents.emplace(found / foreseen.mean[0], site);
    }
    if (!space_.is_plain() && leads_to_unforeseen_failure(dents, surrogate, distance)) return false;
    return std::ranges::all_of(failing_sites(surrogate, survey, chance_),
                               [&](const Site& site) { return can_evaluate() && !(margin_at(site) > 0); });
  }

  bool leads_to_unforeseen_failure(const std::multimap<double, Site>& dents, const Surrogate& surrogate,
                                   double distance) {
    constexpr double kNotableShare = 0.9;
    constexpr int kMostPursuits = 2;
    int pursuits = 0;
    for (const auto& [share, dent] : dents) {
      if (share > kNotableShare || ++pursuits > kMostPursuits) break;
      const std::optional<Site> failure = pursue_failure(
          space_, [&](const Site& site) { return margin_at(site); }, dent, distance + 1);
      if (failure && surrogate.belief({*failure}).mean[0] > 0) return true;
    }
    return false;
  }

  const Space& space_;
  const std::function<double(const Site&)>& margin_;
  Goal goal_;
  Evaluated& evaluated_;
  Chance& chance_;
  Trainer trainer_;
  Mixture mixture_;
  TrackRecord record_;
  int narrow_rounds_ = 0, idle_rounds_ = 0;  ///< in a row
  double probed_pf_ = kUndefined;
};

}  // namespace

Values yardsticks(const Values& pf, std::optional<double> target_pf) {
  const double least = std::max(std::min(pf.back() / 10, target_pf.value_or(1)), kLeastPf);
  return map_to_vector(pf, [&](double value) { return std::max(value, least); });
}

Learnt learn(const Space& space, const std::function<double(const Site&)>& margin, const Goal& goal,
             Evaluated& evaluated, Chance& chance) {
  return Learner(space, margin, goal, evaluated, chance).run();
}

}  // namespace spall::kriging
