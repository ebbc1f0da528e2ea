// One stage of the degradation model, with its effects applied.
#pragma once

#include "host/models/degradation/effects.h"
#include "host/models/plan.h"
#include "host/models/trajectory.h"
#include "host/numerics/special.h"
#include "kernels/models/degradation.h"

namespace spall {

/// The stage runs on a clock, shape x time^exponent. A gamma stage ends when a gamma process on that
/// clock has risen far enough; a Weibull stage ends at a unit exponential time on it.
struct DegradationStage {
  /// With no `conditions`, the stage at its reference conditions.
  static DegradationStage read(const Section& table, const Conditions* conditions, bool falls);

  /// Each takes the level at which the stage ends. Durations count from `age`.
  double cdf(double duration, double level) const;
  double duration_at(double score, double level) const;
  double mean_duration(double level) const;
  /// The rise over the time that the mean path takes for it; shape x scale for a stationary stage.
  double mean_rate(double level) const;

  /// The same, averaged over the law of `until`.
  double cdf(double duration) const;
  double mean_duration() const;

  /// The level at these times since `age`, given that it passes `level` after `duration`.
  Values path(const Values& times, double duration, double level, Random& random) const;

  /// The least and the most that it has to rise, in scales, or none if that is fixed. `shifted` if the score
  /// of `until` may lie beyond where plain paths reach. With `any_part`, also what is left of that way from a
  /// later level. `factors` are the least and the most that a life's own rate makes of it.
  std::optional<Interval> rises(bool shifted, bool any_part, const Interval& factors) const;
  kernel::Stage store(Plan& plan, const std::optional<Interval>& range) const;
  /// For lives that all share this stage. Returns whether its duration could be tabulated.
  bool store_duration(Plan& plan, kernel::Stage& stored) const;
  /// For a gamma stage of fixed `until`: see kernel::ObservedDegradation.
  void store_jump(Plan& plan, const std::optional<Interval>& range,
                  kernel::ObservedDegradation& stored) const;

  /// How far the measure has to go to reach the level. It is negative once that is passed.
  double way_to(double level) const { return sign * (level - from); }
  /// The level of `until` that is further away the higher this normal score is.
  double until_at(double score) const { return until.from_score(sign * score); }
  /// The chance that `until` is passed from the start.
  double passed_at_once() const;

  /// The clock's advance over `duration`, and its inverse.
  double ticks(double duration) const;
  double duration_of(double ticks) const;

  bool is_gamma = true;
  double log_shape = 0;  ///< a Weibull stage's would overflow
  double exponent = 1;
  double scale = 1;  ///< of a gamma stage
  double from = 0;   ///< the level at the start
  double sign = 1;   ///< -1 for a measure that falls
  double age = 0;    ///< the time already spent in the stage
  Distribution until;

  /// The job's `rate` or `scale`. If it is random, the figures above are those of its median.
  std::string pace_key;
  Distribution pace;
  double median_pace = 1;
  /// The effects on the shape, the rate or the scale: what each adds to the logarithm, for each unit of its
  /// coefficient.
  struct Lever {
    std::string key, on;
    double feature;
  };
  std::vector<Lever> levers;
};

}  // namespace spall
