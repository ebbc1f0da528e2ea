#include "host/decision/service_life.h"

#include "host/base/chart.h"
#include "host/base/units.h"

namespace spall {
namespace {

using Doubt = ServiceLife::Doubt;
using Status = ServiceLife::Status;

/// A method with times of its own may cross between two that are this share of the horizon apart.
constexpr double kWidestGap = 0.1;
/// Where one failure alone is this many times the target, the first failure says when chance struck, not
/// when the target was reached.
constexpr double kMostGrainsOfTarget = 10;
/// Annual figures scatter from step to step, and with fewer failures a step at the target, the first to
/// exceed it does so by chance.
constexpr double kLeastFailuresPerStep = 10;

/// Where one field of the points first reaches a level.
struct Crossing {
  double before = 0;          ///< the last time at which it is known to be below
  double after = kUndefined;  ///< the first at which it is known to have reached it; undefined if none
  double time = kUndefined;   ///< between those, by a straight line; undefined across a missing figure

  bool found() const { return !std::isnan(after); }
};

Crossing find_crossing(const KnownCurve& curve, double Bounded::*field, double level) {
  double value_before = curve.start.*field;
  if (value_before >= level) return {0, 0, 0};
  Crossing crossing;
  // A later figure below the level closes a gap in a cumulative curve, but not in an annual one.
  bool gap_is_open = false;
  for (size_t i = 0; i < curve.time.size(); ++i) {
    const double value = curve.points[i].*field;
    if (value >= level) {
      crossing.after = curve.time[i];
      if (curve.stood_until < crossing.after) crossing.before = std::max(crossing.before, curve.stood_until);
      // The first annual figure after a certain survival holds from then on.
      if (curve.is_annual && crossing.before == curve.stood_until)
        return {crossing.before, crossing.before, crossing.before};
      const double share = (level - value_before) / (value - value_before);
      if (!gap_is_open && !std::isnan(share))
        crossing.time = std::lerp(crossing.before, crossing.after, share);
      return crossing;
    }
    gap_is_open = std::isnan(value) || (gap_is_open && curve.is_annual);
    if (gap_is_open) continue;
    crossing.before = curve.time[i];
    value_before = value;
  }
  return crossing;
}

/// How far the time of a crossing may be off, for being read from a straight line. That is little where the
/// steps on either side rise as this one does, and the whole step where they are quite unlike it.
double doubt_of_line(const KnownCurve& curve, const Crossing& crossing) {
  if (crossing.after == 0) return 0;
  const auto slope = [&](size_t i) {
    const double before = i > 0 ? curve.points[i - 1].value : curve.start.value;
    return (curve.points[i].value - before) / (curve.time[i] - (i > 0 ? curve.time[i - 1] : 0));
  };
  const auto step = static_cast<size_t>(
      std::lower_bound(curve.time.begin(), curve.time.end(), crossing.after) - curve.time.begin());
  double change = kUndefined;
  if (step > 0) change = std::abs(slope(step - 1) / slope(step) - 1);
  if (step + 1 < curve.time.size()) change = std::fmax(change, std::abs(slope(step + 1) / slope(step) - 1));
  // A parabola would be off by an eighth of the change. The square takes over as the curve becomes a jump.
  return (crossing.after - crossing.before) * std::fmin(1.0, change / 4 + square(change));
}

/// The last time at which the upper bound is still under the target. No line is drawn from there.
double last_safe_time(const KnownCurve& curve, double target) {
  return find_crossing(curve, &Bounded::upper, target).before;
}

/// The life is at least this, by the upper bound of the curve.
double least_life(const KnownCurve& curve, double target) {
  const Crossing crossing = find_crossing(curve, &Bounded::upper, target);
  return std::isnan(crossing.time) ? crossing.before : crossing.time;
}

/// The life is at most this, by the lower bound. Undefined if that stays under the target.
double most_life(const KnownCurve& curve, double target) {
  const Crossing crossing = find_crossing(curve, &Bounded::lower, target);
  return std::isnan(crossing.time) ? crossing.after : crossing.time;
}

bool has_too_few_paths(const KnownCurve& curve, double target) {
  return curve.grain > (curve.is_annual ? target / kLeastFailuresPerStep : target * kMostGrainsOfTarget);
}

ServiceLife judge_crossing(const KnownCurve& curve, double target, const Crossing& crossing) {
  const bool bounds_below = curve.kind != CurveKind::point_in_time;
  const double earliest = bounds_below ? crossing.before : kUndefined;

  // The figures on either side must be there, and near enough for a line between them to mean something.
  if (std::isnan(crossing.time)) {
    const bool in_first_step = crossing.after == curve.time[0];
    return {Status::unknown, in_first_step ? Doubt::no_start : Doubt::no_figure, kUndefined, earliest,
            crossing.after};
  }
  const double widest = std::max(curve.grid.step, kWidestGap * curve.grid.horizon);
  if (in_steps(crossing.after - crossing.before, widest) > 1)
    return {Status::unknown, Doubt::coarse, kUndefined, earliest, crossing.after};

  ServiceLife life{Status::reached, Doubt::none, crossing.time};
  if (!bounds_below) life.upper = life.time;
  if (!curve.has_interval()) return life;

  // It must have the paths, or the evaluations, to place it.
  life.lower = std::min(least_life(curve, target), life.time);
  life.upper = most_life(curve, target);
  if (life.upper < life.time) life.upper = life.time;
  const bool placed = life.upper - life.lower <= curve.grid.step;
  const bool may_be_scatter = curve.is_annual && std::isnan(life.upper);
  if (may_be_scatter || (has_too_few_paths(curve, target) && !placed))
    return {Status::unknown, Doubt::imprecise, kUndefined, last_safe_time(curve, target),
            find_crossing(curve, &Bounded::lower, target).after};

  // The interval allows for the straight line too, up to the ends of its step.
  const double doubt = doubt_of_line(curve, crossing);
  life.lower = std::max(life.lower - doubt, std::min(life.lower, crossing.before));
  if (life.upper < crossing.after) life.upper = std::min(life.upper + doubt, crossing.after);
  return life;
}

/// For a curve that stays under the target.
Doubt doubt_of_holding(const KnownCurve& curve, double target) {
  if (!curve.reaches_horizon()) return Doubt::stops_short;
  const Bounded worst = worst_point(curve).figure;
  if (std::isnan(worst.value)) return Doubt::no_figure;
  if (curve.kind == CurveKind::point_in_time) return Doubt::point_in_time;
  if (curve.approximate) return Doubt::approximate;
  if (!(worst.upper < target)) return Doubt::imprecise;
  if (!curve.averages_years()) return Doubt::none;
  // At worst, all the failures of a step come in one year.
  const double years = curve.grid.step * years_in(curve.grid.unit).value();
  return -std::expm1(years * std::log1p(-worst.upper)) < target ? Doubt::none : Doubt::long_steps;
}

std::string reached_sentence(const KnownCurve& curve, const ServiceLife& life, const std::string& target,
                             const std::string& method) {
  const std::string unit = plural_time_unit(curve.grid.unit);
  const bool only_at_most = curve.kind == CurveKind::point_in_time && life.time > 0;
  std::string text =
      fmt::format("Service life: {}{:.4g} {}", only_at_most ? "at most " : "", life.time, unit);
  const char* interval = curve.simulated ? "95 % interval" : "by its error,";
  if (curve.has_interval() && std::isnan(life.upper)) {
    text += fmt::format(" ({} {:.4g} to more than {:g})", interval, life.lower, curve.grid.horizon);
  } else if (curve.has_interval() && life.upper > 0) {
    text += fmt::format(" ({} {:.4g} to {:.4g})", interval, life.lower, life.upper);
  }
  text += life.time > 0 ? fmt::format(", where the target, {}, is reached.", target)
                        : fmt::format("; the target, {}, is missed from the start.", target);
  if (only_at_most) text += " It is less if the margin can recover.";
  if (curve.approximate) text += fmt::format(" That is by '{}', an approximation.", method);
  return text;
}

std::string what_steps_hide(const KnownCurve& curve, const ServiceLife& life, double target) {
  std::string text;
  if (curve.kind == CurveKind::first_passage_at_steps) text += fmt::format(" {}", kDipsUnseen);
  if (life.status != Status::reached) return text;

  if (curve.averages_years()) text += " Each step averages over several years, and may hide a worse one.";
  constexpr double kNotableShare = 0.1;
  const Crossing crossing = find_crossing(curve, &Bounded::value, target);
  if (doubt_of_line(curve, crossing) > kNotableShare * life.time) {
    text +=
        fmt::format(" It is read off a line from {:g} to {:g}; a shorter time.step would place it better.",
                    crossing.before, crossing.after);
  }
  return text;
}

std::string reason_for(const KnownCurve& curve, const ServiceLife& life, const std::string& method) {
  const std::string unit = plural_time_unit(curve.grid.unit);
  switch (life.doubt) {
    case Doubt::no_figure:
      if (curve.simulated) return "no path is finished";
      return message("'{}' gives no sound figure at times that matter; use `run()`", method);
    case Doubt::stops_short:
      return message("'{}' covers only {:g} of the {:g} {}; use `run()`", method, curve.time.back(),
                     curve.grid.horizon, unit);
    case Doubt::coarse: return fmt::format("the times of '{}' are too far apart; use another method", method);
    case Doubt::long_steps:
      return "each step averages over several years, and may hide a worse one; use steps of a year";
    case Doubt::no_start: return message("pf at time 0 is not known; `run()` the job afresh");
    case Doubt::point_in_time:
      return message("'{}' stays under it, but a point-in-time curve is only a lower bound; use `run()`",
                     method);
    case Doubt::approximate:
      if (curve.is_of_surrogate)
        return fmt::format("'{}' stays under it, but a surrogate can miss a way of failing", method);
      return message("'{}' stays under it, but is an approximation whose error is not known; use `run()`",
                     method);
    default:
      if (curve.is_of_surrogate)
        return fmt::format("'{}' {}", method,
                           curve.is_trusted ? "has too large an error to place it" : "has not settled");
      return curve.simulated ? message("the paths are too few; raise `paths`")
                             : "the curve comes within its numerical error of it";
  }
}

std::string range_sentence(const ServiceLife& life, const std::string& unit) {
  const bool has_upper = !std::isnan(life.upper);
  if (life.lower > 0 && has_upper)
    return fmt::format(" It lies between {:.4g} and {:.4g} {}.", life.lower, life.upper, unit);
  if (life.lower > 0) return fmt::format(" It is at least {:.4g} {}.", life.lower, unit);
  return has_upper ? fmt::format(" It is at most {:.4g} {}.", life.upper, unit) : "";
}

}  // namespace

ServiceLife judge_service_life(const KnownCurve& curve, double target) {
  SPALL_EXPECT(target > 0 && !curve.time.empty());
  if (!curve.is_trusted) return {Status::unknown, Doubt::imprecise};
  const Crossing crossing = find_crossing(curve, &Bounded::value, target);
  if (crossing.found()) {
    ServiceLife life = judge_crossing(curve, target, crossing);
    // An approximation bounds nothing.
    if (curve.approximate && life.status == Status::unknown) life.lower = life.upper = kUndefined;
    const bool past_horizon = life.time > curve.grid.horizon;  // by a method with times of its own
    if (!past_horizon) return life;
  }

  const Doubt doubt = doubt_of_holding(curve, target);
  if (doubt == Doubt::none) return {Status::holds, doubt, kUndefined, curve.grid.horizon};
  const bool bounds_below =
      curve.kind != CurveKind::point_in_time && !curve.approximate && !curve.averages_years();
  return {Status::unknown, doubt, kUndefined, bounds_below ? last_safe_time(curve, target) : kUndefined};
}

std::string target_text(const Target& target) {
  return fmt::format("{}pf = {:.3g} (beta = {:.3g})", target.annual ? "annual " : "", target.pf,
                     reliability_index(target.pf));
}

std::string service_life_sentence(const KnownCurve& curve, const Target& target, const std::string& method) {
  const ServiceLife life = judge_service_life(curve, target.pf);
  const std::string unit = plural_time_unit(curve.grid.unit);
  if (life.status == Status::reached)
    return reached_sentence(curve, life, target_text(target), method) +
           (life.time > 0 ? what_steps_hide(curve, life, target.pf) : "");
  if (life.status == Status::holds) {
    return fmt::format("Service life: more than {:g} {}; the target, {}, holds throughout.{}",
                       curve.grid.horizon, unit, target_text(target),
                       what_steps_hide(curve, life, target.pf));
  }
  return fmt::format("Service life: not known for the target, {}: {}.{}", target_text(target),
                     reason_for(curve, life, method), range_sentence(life, unit));
}

}  // namespace spall
