// One input is integrated out in closed form. The others take their laws given their own readings, and are
// averaged over by quasi-Monte Carlo on a rule that is fitted to the rest of the likelihood.
#include "host/models/chloride/updated.h"

#include "host/base/parallel.h"
#include "host/job/input_tables.h"
#include "host/models/chloride/threshold.h"
#include "host/models/updating/periods.h"
#include "host/models/updating/updated_law.h"
#include "host/numerics/fitted_rule.h"

namespace spall {
namespace {

using Part = UpdatedLaw::Part;

/// The inputs of the ingress as a function of the scores that are averaged over.
class IngressGiven {
 public:
  IngressGiven(const Ingress& ingress, const RandomInputs& inputs, const Observations& observations)
      : ingress_(ingress), inputs_(inputs), tables_(inputs) {
    bool reads_contents = false;
    for (const Probe& probe : observations.probes) {
      reads_contents = reads_contents || probe.of == kContent;
      if (probe.input && is_own(*probe.input) && is_smooth_alone(*probe.input)) {
        log_evidence += laws_.try_emplace(probe.input->index, inputs, *probe.input, observations)
                            .first->second.log_evidence();
      } else if (probe.input ? is_own(*probe.input) : probe.of == kContent) {
        probes_.push_back(&probe);
      }
    }

    std::vector<Input> candidates{ingress.cover, ingress.critical};
    if (!reads_contents)
      candidates.insert(candidates.end(), {ingress.diffusion, ingress.surface, ingress.convection});
    std::erase_if(candidates, [&](Input input) { return !is_smooth_alone(input); });
    closed = choose_closed_input(ingress, inputs, candidates, [&](Input input, double score) {
      return laws_.contains(input.index) ? laws_.at(input.index).from_score(score)
                                         : inputs[input].from_score(score);
    });
    if (closed) closed_law = &laws_.try_emplace(closed->index, inputs, *closed, observations).first->second;
    for (const Input input : inputs.random()) {
      if (is_own(input) && !(closed && closed->index == input.index)) averaged.push_back(input);
    }
  }

  Values values_at(const Values& scores) const {
    Values independent(inputs_.random().size());
    for (size_t d = 0; d < averaged.size(); ++d) independent[inputs_.row(averaged[d])] = scores[d];
    Values values = tables_(independent);
    for (const auto& [index, law] : laws_) values[index] = law.from_score(independent[inputs_.row({index})]);
    return values;
  }

  /// Of the readings that no law has taken in.
  double log_likelihood(const Values& values) const {
    Values at_depth = values;
    double sum = 0;
    for (const Probe* probe : probes_) {
      at_depth[ingress_.cover.index] = probe->depth_mm;
      sum += probe->log_likelihood(probe->input ? values[probe->input->index]
                                                : ingress_.content(at_depth, probe->time));
    }
    return std::isnan(sum) ? -kInfinity : sum;
  }

  /// The part of the closed input's law that starts corrosion in each period, times that period's likelihood.
  std::vector<Part> by_period(const Values& values, const FailurePeriods& periods) const {
    const StartThreshold threshold = start_threshold(ingress_, closed, values);
    // As if it started below the threshold.
    const auto sides_of = [&](double level) {
      UpdatedLaw::Sides sides = closed_law != nullptr
                                    ? closed_law->sides_of(level)
                                    : UpdatedLaw::Sides{{level > 0 ? 1.0 : 0.0}, {level > 0 ? 0.0 : 1.0}};
      if (!threshold.starts_below) std::swap(sides.below, sides.above);
      return sides;
    };
    const double never = threshold.starts_below ? -kInfinity : kInfinity;
    std::vector<Part> parts;
    parts.reserve(periods.ends.size());
    UpdatedLaw::Sides before = sides_of(never);
    for (size_t i = 0; i < periods.ends.size(); ++i) {
      const UpdatedLaw::Sides now = sides_of(
          i + 1 < periods.ends.size() ? threshold.at(std::log(periods.ends[i] / ingress_.reference_age))
                                      : -never);
      // By the smaller tails, which keep their precision.
      const Part part = before.below.mass < 0.5 ? now.below - before.below : before.above - now.above;
      const double likelihood = part.mass > 0 ? periods.likelihoods[i] : 0;
      parts.push_back({part.mass * likelihood, part.first * likelihood, part.second * likelihood});
      before = now;
    }
    return parts;
  }

  std::optional<Input> closed;
  const UpdatedLaw* closed_law = nullptr;
  std::vector<Input> averaged;
  double log_evidence = 0;  ///< of the readings that the laws have taken in

 private:
  /// In resistance-load the inputs of the member come first, and play no part here.
  bool is_own(Input input) const { return input.index >= ingress_.cover.index; }
  bool is_smooth_alone(Input input) const {
    return !inputs_[input].is_constant() && !inputs_.correlated(input) &&
           inputs_[input].family() != Distribution::Family::empirical;
  }

  const Ingress& ingress_;
  const RandomInputs& inputs_;
  InputTables tables_;
  std::map<size_t, UpdatedLaw> laws_;
  std::vector<const Probe*> probes_;
};

/// Over the points of one rule.
struct IngressSums {
  Values by_period;
  Values squares;  ///< of each point's part in the sum up to a period
  std::vector<Part> inputs;
  double total = 0;
};

IngressSums sum_over(const std::vector<NormalPoint>& rule, double log_mean, const IngressGiven& given,
                     const FailurePeriods& periods, const Values& centres) {
  IngressSums sums{Values(periods.ends.size()), Values(periods.ends.size()),
                   std::vector<Part>(centres.size())};
  for (const NormalPoint& point : rule) {
    const Values values = given.values_at(point.scores);
    const double weight = std::exp(point.weight + given.log_likelihood(values) - log_mean);
    if (weight == 0) continue;
    Part whole;
    const std::vector<Part> parts = given.by_period(values, periods);
    for (size_t i = 0; i < parts.size(); ++i) {
      whole = {whole.mass + weight * parts[i].mass, whole.first + weight * parts[i].first,
               whole.second + weight * parts[i].second};
      sums.by_period[i] += weight * parts[i].mass;
      sums.squares[i] += square(whole.mass);
    }
    sums.total += whole.mass;
    for (size_t index = 0; index < centres.size(); ++index) {
      const bool is_closed = given.closed && given.closed->index == index;
      const double offset = values[index] - centres[index];
      sums.inputs[index].first += is_closed ? whole.first : whole.mass * offset;
      sums.inputs[index].second += is_closed ? whole.second : whole.mass * square(offset);
    }
  }
  return sums;
}

/// The error is four standard errors, by the scatter of independent rules.
Solution solution_of(const std::vector<IngressSums>& rules, const FailurePeriods& periods,
                     const Values& times, bool is_sampled) {
  constexpr double kLeastEffectivePoints = 100;
  constexpr double kErrorOfLaws = 2e-5;
  const auto count = static_cast<double>(rules.size());
  double total = 0;
  for (const IngressSums& rule : rules) total += rule.total;
  const auto curves = map_to_vector(
      rules, [&](const IngressSums& rule) { return periods.cumulative(rule.by_period, times); });

  Values pf(times.size());
  Values error(times.size());
  double later = 1;
  for (size_t i = times.size(); i-- > 0;) {
    const size_t period = periods.ending_at(times[i]);
    double squares = 0;
    double scatter = 0;
    for (size_t r = 0; r < rules.size(); ++r) {
      pf[i] += curves[r][i] / total;
      squares += rules[r].squares[period];
    }
    for (size_t r = 0; r < rules.size(); ++r) scatter += square(curves[r][i] - pf[i] * rules[r].total);
    error[i] =
        4 * std::sqrt(scatter * count / (count - 1)) / total + kErrorOfLaws * std::min(pf[i], 1 - pf[i]);

    // A figure that a few points carry says little, but it is no more than a later one.
    const bool can_be_positive =
        *std::max_element(periods.likelihoods.data(), &periods.likelihoods[period] + 1) > 0;
    if (!is_sampled || square(pf[i] * total) > kLeastEffectivePoints * squares) {
      later = pf[i] + error[i];
    } else if (can_be_positive) {
      error[i] = std::max(error[i], std::min(later, 10 * pf[i] + 1 / (count * kLeastEffectivePoints)));
    }
  }
  return {times, pf, error};
}

/// Figures far below the last need less precision.
bool is_settled(const Solution& solution) {
  constexpr double kWanted = 3e-4;
  const double least = 1e-3 * solution.pf.back();
  return std::equal(solution.pf.begin(), solution.pf.end(), solution.error.begin(),
                    [&](double pf, double error) { return error <= kWanted * std::max(pf, least); });
}

}  // namespace

UpdatedInitiation solve_updated_initiation(const Ingress& ingress, const RandomInputs& inputs,
                                           const Observations& observations, const Values& times) {
  const IngressGiven given(ingress, inputs, observations);
  const FailurePeriods observed(observations, {});
  const std::optional<FittedRule> rule = FittedRule::fit(given.averaged.size(), [&](const Values& scores) {
    const Values values = given.values_at(scores);
    double mass = 0;
    for (const Part& part : given.by_period(values, observed)) mass += part.mass;
    return given.log_likelihood(values) + std::log(mass);
  });
  if (!rule) refuse_exact("too few points of its rule agree with them");

  constexpr size_t kRules = 16;

  constexpr double kMostWork = 3e6;  // for each rule, in points times periods
  const FailurePeriods periods(observations, times);
  Values centres = given.values_at(rule->centre());
  if (given.closed) centres[given.closed->index] = given.closed_law->centre();
  std::vector<IngressSums> sums(kRules);
  UpdatedInitiation updated;
  const auto work = static_cast<double>(periods.ends.size() + observations.probes.size());
  for (size_t count = 1024;; count *= 4) {
    parallel_for(kRules, [&](size_t i) {
      sums[i] = sum_over(rule->points(count, i + 1), rule->log_mean, given, periods, centres);
    });
    updated.solution = solution_of(sums, periods, times, !given.averaged.empty());
    if (given.averaged.empty() || is_settled(updated.solution) ||
        4 * static_cast<double>(count) * std::max(work, 40.0) > kMostWork)
      break;
  }
  updated.solution.details.facts["integration"] = "quasi-Monte Carlo";

  std::vector<Part> moments(centres.size());
  double at_start = 0;
  for (const IngressSums& one : sums) {
    at_start += one.by_period[0];
    for (size_t i = 0; i < moments.size(); ++i)
      moments[i] = {moments[i].mass + one.total, moments[i].first + one.inputs[i].first,
                    moments[i].second + one.inputs[i].second};
  }
  updated.solution.start = at_start / moments[0].mass;
  updated.log_evidence =
      given.log_evidence + rule->log_mean + periods.log_largest + std::log(moments[0].mass / kRules);
  updated.moments = map_to_vector(inputs.random(), [&](Input input) {
    return input.index >= ingress.cover.index ? moments_of(moments[input.index], centres[input.index])
                                              : InputMoments();
  });
  return updated;
}

}  // namespace spall
