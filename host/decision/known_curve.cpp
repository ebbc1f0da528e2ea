#include "host/decision/known_curve.h"

#include "host/base/units.h"
#include "host/numerics/curve_interpolation.h"
#include "host/numerics/special.h"

namespace spall {
namespace {

/// Times that differ by less than this share are one time, but for rounding.
constexpr double kTimeRounding = 1e-9;

/// Of a 95 % interval.
constexpr double kMiss = 0.05;

/// Without any first part of it in which the structure was seen to stand.
double step_before(const KnownCurve& curve, size_t i) {
  const double start = i > 0 ? curve.time[i - 1] : 0;
  const bool is_cut = curve.stood_until < curve.time[i] * (1 - kTimeRounding);
  return curve.time[i] - (is_cut ? std::max(start, curve.stood_until) : start);
}

double survived_until(const Details& details) {
  const Json time = details.facts.value(kSurvivedFact, Json());
  return time.is_number() ? time.get<double>() : -1;
}

/// Turns the chance of failing in each step, given survival until it, into that of failing in a year.
KnownCurve by_the_year(KnownCurve curve, std::vector<Bounded> in_step) {
  const double years_per_unit = years_in(curve.grid.unit).value_or(kUndefined);
  for (size_t i = 0; i < in_step.size(); ++i) {
    const double steps_per_year = 1 / (step_before(curve, i) * years_per_unit);
    for (double* chance : {&in_step[i].value, &in_step[i].lower, &in_step[i].upper})
      *chance = 0 - std::expm1(steps_per_year * std::log1p(-std::clamp(*chance, 0.0, 1.0)));
  }
  curve.points = std::move(in_step);

  // The first step counts the lives that fail at once. A long one spreads them over its years, though they
  // all fall in the first.
  const Bounded& first = curve.points.at(0);
  curve.start = curve.start.value > first.value ? curve.start : first;
  curve.is_annual = true;
  curve.grain /= std::min(curve.grid.step, curve.grid.horizon) * years_per_unit;
  return curve;
}

/// The failures of a step are binomial, given the lives that entered it.
std::vector<Bounded> counted_steps(const Simulation& simulation, double lower_miss) {
  std::vector<Bounded> steps;
  uint64_t before = 0;
  bool last_was_empty = false;
  for (const uint64_t failures : simulation.curve.failures) {
    const auto standing = static_cast<double>(simulation.paths() - before);
    const auto fallen = static_cast<double>(failures - before);
    if (standing == 0) {
      steps.emplace_back();
    } else if (fallen == 0 && last_was_empty) {
      steps.push_back(steps.back());
    } else {
      const Interval interval = binomial_interval(fallen, standing, kMiss);
      const double lower =
          lower_miss == kMiss ? interval.lower : binomial_interval(fallen, standing, lower_miss).lower;
      steps.push_back({fallen / standing, lower, interval.upper});
    }
    last_was_empty = fallen == 0;
    before = failures;
  }
  return steps;
}

/// A path fails in one step at most, so the moments of its weight add up over the steps.
std::vector<Bounded> weighted_steps(const Simulation& simulation, const KnownCurve& cumulative,
                                    double lower_miss) {
  const SimulatedCurve& curve = simulation.curve;
  const auto paths = static_cast<double>(simulation.paths());
  std::vector<Bounded> steps;
  double pf_before = 0;
  double moment_before = 0;
  for (size_t i = 0; i < curve.time.size(); ++i) {
    const double moment = curve.pf[i] > 0 ? paths * square(curve.std_error[i]) + square(curve.pf[i]) : 0;
    const double rise = curve.pf[i] - pf_before;
    const double error = curve.step_error.empty()
                             ? std::sqrt(std::max(moment - moment_before - square(rise), 0.0) / paths)
                             : curve.step_error[i] * (1 - pf_before);
    // What a check has added to the curve's upper bound may all lie in this step.
    const double doubt = std::max(curve.upper[i] - (curve.pf[i] + kZ95 * curve.std_error[i]), 0.0);
    // With too few failures for an error of its own, a step still holds no more than the curve does.
    const double most =
        has_enough_effective_failures(rise, error) ? rise + kZ95 * error + doubt : cumulative.points[i].upper;
    const double standing = pf_before < 1 ? 1 - pf_before : kUndefined;
    steps.push_back(
        {rise / standing, (rise + normal_quantile(lower_miss / 2) * error) / standing, most / standing});
    pf_before = curve.pf[i];
    moment_before = moment;
  }
  return steps;
}

}  // namespace

bool KnownCurve::reaches_horizon() const { return time.back() >= grid.horizon * (1 - kTimeRounding); }

bool KnownCurve::averages_years() const {
  return is_annual && std::min(grid.step, grid.horizon) * years_in(grid.unit).value_or(0) > 1 + kTimeRounding;
}

KnownCurve known_curve(const Simulation& simulation, const TimeGrid& grid) {
  const SimulatedCurve& sampled = simulation.curve;
  const bool weighted = sampled.failures.empty();
  KnownCurve curve{sampled.time, {}, sampled.start, sampled.kind, false, false, true, 0, grid};
  for (size_t i = 0; i < sampled.time.size(); ++i)
    curve.points.push_back({sampled.pf[i], sampled.lower[i], sampled.upper[i]});
  if (!weighted) {
    curve.grain = 1 / static_cast<double>(simulation.paths());
    return curve;
  }

  if (!sampled.step_error.empty()) {  // with observations, whose bounds allow for all doubts
    curve.stood_until = survived_until(simulation.details);
    curve.is_trusted = !simulation.details.facts.contains(kUntrustedFact);
    return curve;
  }

  // The interval of a few weighted failures bounds nothing, but that of any later time does.
  double later = kUndefined;
  for (size_t i = curve.points.size(); i-- > 0;) {
    if (has_enough_effective_failures(sampled.pf[i], sampled.std_error[i])) later = sampled.upper[i];
    curve.points[i].upper = later;
  }
  return curve;
}

KnownCurve known_curve(const Solution& solution, const TimeGrid& grid) {
  const Bounded start{solution.start, solution.start, solution.start};
  KnownCurve curve{solution.time, {}, start, solution.kind, false, solution.approximate, false, 0, grid};
  curve.stood_until = survived_until(solution.details);
  curve.is_of_surrogate = solution.is_of_surrogate();
  curve.is_trusted = !solution.is_unsettled();
  for (size_t i = 0; i < solution.time.size(); ++i) {
    const double pf = std::isinf(solution.error[i]) ? kUndefined : solution.pf[i];
    const double error = solution.approximate && !curve.is_of_surrogate ? kUndefined : solution.error[i];
    curve.points.push_back({pf, std::clamp(pf - error, 0.0, 1.0), std::clamp(pf + error, 0.0, 1.0)});
  }
  return curve;
}

KnownCurve annual_curve(const Simulation& simulation, const TimeGrid& grid, LowerBounds bounds) {
  const KnownCurve curve = known_curve(simulation, grid);
  const double lower_miss =
      bounds == LowerBounds::each ? kMiss : kMiss / static_cast<double>(curve.time.size());
  return by_the_year(curve, curve.grain > 0 ? counted_steps(simulation, lower_miss)
                                            : weighted_steps(simulation, curve, lower_miss));
}

KnownCurve annual_curve(const Solution& solution, const TimeGrid& grid) {
  const KnownCurve curve = known_curve(solution, grid);
  std::vector<Bounded> steps;
  double pf_before = 0;
  double error_before = 0;
  for (const Bounded& point : curve.points) {
    // The errors of neighbouring times are much alike, and mostly cancel in the rise between them.
    const double error = point.upper - point.value;
    const double rise = point.value - pf_before;
    // A surrogate's need not.
    const double rise_error =
        curve.is_of_surrogate ? error + error_before
                              : std::abs(error - error_before) + (rise > 0 ? error * rise / point.value : 0);
    // A share in violation that falls says nothing of new failures.
    const bool recovers = curve.kind == CurveKind::point_in_time && rise < -kTimeRounding * pf_before;
    const double standing = pf_before < 1 && !recovers ? 1 - pf_before : kUndefined;
    steps.push_back({rise / standing, (rise - rise_error) / standing, (rise + rise_error) / standing});
    pf_before = point.value;
    error_before = error;
  }
  return by_the_year(curve, steps);
}

WorstPoint worst_point(const KnownCurve& curve) {
  if (!curve.reaches_horizon()) return {};
  const double horizon = curve.grid.horizon;

  // A curve of first passage never falls, so its end is its worst.
  if (curve.kind != CurveKind::point_in_time && !curve.is_annual) {
    if (curve.time.back() <= horizon * (1 + kTimeRounding)) return {horizon, curve.points.back()};
    if (curve.time.front() > horizon) return {};
    const auto at_horizon = [&](double Bounded::*field) {
      return CurveInterpolation(curve.time, map_to_vector(curve.points, field))(horizon);
    };
    return {horizon, {at_horizon(&Bounded::value), at_horizon(&Bounded::lower), at_horizon(&Bounded::upper)}};
  }

  // Any other may peak at any time. An undefined bound stays so, as the first argument of std::max.
  WorstPoint worst{0, std::isnan(curve.start.value) ? Bounded{0, 0, 0} : curve.start};
  const auto larger = [](double so_far, double next) {
    return std::isnan(next) ? next : std::max(so_far, next);
  };
  for (size_t i = 0; i < curve.points.size() && worst.figure.value < 1; ++i) {
    const Bounded& point = curve.points[i];
    if (std::isnan(point.value)) return {};
    if (point.value >= worst.figure.value) worst.time = curve.time[i];
    worst.figure = {std::max(worst.figure.value, point.value), larger(worst.figure.lower, point.lower),
                    larger(worst.figure.upper, point.upper)};
  }
  return worst;
}

}  // namespace spall
