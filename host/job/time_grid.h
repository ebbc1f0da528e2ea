// The times at which a curve is reported.
#pragma once

#include "host/job/section.h"

namespace spall {

constexpr size_t kMaxPoints = 10'000;

struct TimeGrid {
  double horizon = 1;
  double step = 1;
  std::string unit = "year";
  bool is_static = false;  ///< the job has no [time], and its one row stands at time 1

  /// Reads [time].
  static TimeGrid read(const Section& root, bool may_be_static = false);

  /// The horizon in steps: whole, unless the last step is short.
  double steps() const;
  size_t points() const { return static_cast<size_t>(std::ceil(steps())); }
  /// step, 2 step, ..., horizon.
  Values times() const;
  /// The same, with 0 in front.
  Values times_from_zero() const;

  /// For a model with physical units. Refuses a unit that it cannot convert.
  double years_per_unit(const Section& root) const;
};

/// `span` in steps, made whole if it is so but for rounding.
double in_steps(double span, double step);

}  // namespace spall
