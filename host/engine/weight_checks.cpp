#include "host/engine/weight_checks.h"

#include "host/base/text.h"
#include "host/numerics/special.h"

namespace spall {
namespace {

/// With fewer effective failures at the horizon, or a smaller share of the paths, a few weights carry the
/// sum.
constexpr double kLeastEffectiveAtHorizon = 100;
constexpr double kLeastEffectiveShare = 1e-4;

void widen(SimulatedCurve& curve, size_t point, double lower, double upper) {
  curve.lower[point] = std::min(curve.lower[point], lower);
  curve.upper[point] = std::min(std::max(curve.upper[point], upper), 1.0);
}

Interval interval_of(const PilotEstimate& estimate) {
  const double factor = std::exp(kZ95 * estimate.relative_error);
  return {estimate.pf / factor, estimate.pf * factor};
}

/// A few weights leave out the larger ones that have not come yet. So the interval is that of a count with as
/// many effective failures, and with more of the largest weight that the error allows.
void widen_for_few(SimulatedCurve& curve, size_t point) {
  constexpr double kUnseenWeights = 3;
  const double error = curve.std_error[point];
  if (curve.pf[point] == 0 || error == 0) return;
  const double effective = square(curve.pf[point] / error);
  const double unit = curve.pf[point] / effective;
  widen(curve, point, unit * gamma_p_inverse(effective, 0.025),
        unit * gamma_q_inverse(effective + 1, 0.025) + kUnseenWeights * error);
}

void check_effective_size(Simulation& simulation, size_t unresolved_steps) {
  // (sum of weights)^2 / sum of squares, over the failed paths.
  SimulatedCurve& curve = simulation.curve;
  const double pf = curve.pf.back();
  const auto paths = static_cast<double>(simulation.paths());
  const double effective = pf > 0 ? 1 / (square(curve.std_error.back() / pf) + 1 / paths) : 0;
  simulation.details.facts["effective_sample_size"] = effective;
  if (effective >= std::max(kLeastEffectiveAtHorizon, kLeastEffectiveShare * paths)) return;

  for (size_t point = 0; point < curve.pf.size(); ++point) widen_for_few(curve, point);
  if (pf == 0 && unresolved_steps < curve.pf.size()) {
    // No weight is above the inverse of the share at the origin, and this many plain paths would have shown
    // pf.
    constexpr double kPathsWorthOne = 100;
    curve.upper.back() = std::min(kPathsWorthOne * binomial_interval(0, paths, 0.05).upper, 1.0);
  }
  simulation.details.warnings.push_back(fmt::format(
      "the effective sample size is only {:.3g} of {} paths, so the estimate and its error "
      "cannot be trusted, and the interval is widened; run more paths, or check with another method",
      effective, with_commas(simulation.paths())));
}

void check_against_pilot(Simulation& simulation, const std::vector<PilotEstimate>& estimates) {
  SimulatedCurve& curve = simulation.curve;
  bool has_warned = false;
  for (size_t i = 0; i < estimates.size(); ++i) {
    const PilotEstimate& estimate = estimates[i];
    const size_t point = estimate.step - 1;
    if (point + 1 == curve.pf.size()) {
      simulation.details.facts["pilot_pf"] = estimate.pf;
      simulation.details.facts["pilot_std_error"] = estimate.pf * estimate.relative_error;
    }
    const Interval other = interval_of(estimate);
    const double pf = curve.pf[point];
    if (estimate.pf < kLeastResolved) continue;
    if (!has_enough_effective_failures(pf, curve.std_error[point])) {
      widen(curve, point, other.lower, other.upper);
      continue;
    }
    if (!estimate.disagrees_with(pf, curve.std_error[point])) continue;

    // The doubt holds for the times between the estimates on either side.
    const size_t first = i + 1 < estimates.size() ? estimates[i + 1].step : 0;
    const size_t end = i > 0 ? estimates[i - 1].step - 1 : curve.pf.size();
    for (size_t near = first; near < end; ++near)
      widen(curve, near, curve.pf[near] * other.lower / pf, curve.pf[near] * other.upper / pf);
    if (std::exchange(has_warned, true)) continue;
    simulation.details.warnings.push_back(message(
        "the pilot gives pf = {:.2g} at time {:g} and the run {:.2g}, which is more than chance explains, so "
        "one of them misses a way of failing; the interval is widened to hold both; try another `seed`",
        estimate.pf, curve.time[point], pf));
  }
}

void check_peaks(Simulation& simulation, const UnweightedPeaks& peaks) {
  SimulatedCurve& curve = simulation.curve;
  const double unseen = peaks.unseen(simulation.paths(), curve.pf.back());
  if (unseen == 0) return;
  // The figure is rough.
  constexpr double kAllowance = 3;
  for (size_t point = 0; point < curve.pf.size(); ++point)
    widen(curve, point, 1, curve.upper[point] + kAllowance * unseen);
  simulation.details.warnings.push_back(peaks.warning(simulation.paths(), curve.pf.back()));
}

/// The interval of a few weighted failures bounds nothing, but that of any later time does.
void bound_by_later_times(Simulation& simulation, const Plan& plan, size_t unresolved_steps) {
  // Where more than the scores decides, the weights have heavier tails, and their error needs more of them.
  constexpr double kLeastBesideScores = 150;
  const double stretch =
      plan.draws_beside_scores() ? std::sqrt(kLeastBesideScores / kLeastEffectiveFailures) : 1;
  SimulatedCurve& curve = simulation.curve;
  double later = curve.upper.back();
  for (size_t point = curve.pf.size(); point-- > unresolved_steps;) {
    if (has_enough_effective_failures(curve.pf[point], stretch * curve.std_error[point])) {
      later = curve.upper[point];
    } else {
      widen_for_few(curve, point);
      widen(curve, point, 1, later);
    }
  }
}

/// Returns the steps in which pf is known to be too small for weights. A small sum of them does not show that
/// by itself, unless each path has a share in every time, as in a model's own method.
size_t mark_unresolved(Simulation& simulation) {
  SimulatedCurve& curve = simulation.curve;
  size_t steps = static_cast<size_t>(curve.upper.rend() -
                                     std::find(curve.upper.rbegin(), curve.upper.rend(), kLeastResolved));
  if (simulation.tuning && simulation.tuning->own.empty()) {
    const auto empty_steps = static_cast<size_t>(std::count(curve.pf.begin(), curve.pf.end(), 0.0));
    steps = std::min(simulation.tuning->unresolved_steps, empty_steps);
  }
  if (steps == 0) return 0;

  std::fill_n(curve.upper.begin(), steps, kLeastResolved);
  std::fill_n(curve.std_error.begin(), steps, kLeastResolved);
  simulation.details.facts["unresolved_below"] = kLeastResolved;
  simulation.details.warnings.push_back(fmt::format(
      "up to time {:g}, pf is below {:g}, the least that weighted paths can resolve, and is given as 0",
      curve.time[steps - 1], kLeastResolved));
  return steps;
}

}  // namespace

void check_weights(Simulation& simulation, const Plan& plan) {
  const size_t unresolved_steps = mark_unresolved(simulation);
  check_effective_size(simulation, unresolved_steps);
  if (simulation.tuning) {
    check_against_pilot(simulation, simulation.tuning->estimates);
    if (simulation.tuning->peaks) check_peaks(simulation, *simulation.tuning->peaks);
  }
  bound_by_later_times(simulation, plan, unresolved_steps);
}

}  // namespace spall
