// A curve with what is known of it. Every conclusion is drawn from one of these, and goes no further.
#pragma once

#include "host/engine/simulation.h"

namespace spall {

struct KnownCurve {
  Values time;
  /// A value is undefined where the method gave none that can be trusted, and a bound where it has none.
  std::vector<Bounded> points;
  Bounded start;  ///< at time 0

  CurveKind kind = CurveKind::first_passage;
  bool is_annual = false;
  bool approximate = false;  ///< the method has an error of its own, which no bound covers
  bool simulated = false;
  /// The points are shares of this many lives, so one failure in a step moves them by `grain`. 0 for others.
  double grain = 0;
  TimeGrid grid;
  double stood_until = -1;  ///< by the observations; negative if they do not say
  bool is_trusted = true;   ///< its effective sample is large enough to conclude from, or it has settled
  bool is_of_surrogate =
      false;  ///< it is approximate, and yet has bounds, which hold if it has missed nothing

  /// Whether its bounds are wide enough to give a life an interval.
  bool has_interval() const { return simulated || is_of_surrogate; }
  bool reaches_horizon() const;
  /// Whether it is annual, with steps so long that each averages over several years.
  bool averages_years() const;
};

/// Of pf. The bounds are those of 95 %, or the numerical error.
KnownCurve known_curve(const Simulation& simulation, const TimeGrid& grid);
KnownCurve known_curve(const Solution& solution, const TimeGrid& grid);

/// The steps of an annual curve scatter apart from each other. So to conclude that any one of them exceeds a
/// target takes lower bounds that hold for all at once. To conclude that none does takes no wider upper ones.
enum class LowerBounds { each, all_at_once };

/// The chance of failing within a year, for a structure that has stood until the step that ends at each time.
/// It is undefined throughout if the unit is not one of time.
KnownCurve annual_curve(const Simulation& simulation, const TimeGrid& grid, LowerBounds bounds);
KnownCurve annual_curve(const Solution& solution, const TimeGrid& grid);

struct WorstPoint {
  double time = kUndefined;  ///< of the largest value
  Bounded figure;            ///< the largest value, and the largest of each bound
};

/// Within the horizon. It is undefined if the curve leaves out a time that could be the worst.
WorstPoint worst_point(const KnownCurve& curve);

}  // namespace spall
