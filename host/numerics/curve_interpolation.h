// Failure probabilities between the times at which they are known.
#pragma once

#include "host/base/common.h"

namespace spall {

/// Monotone cubic interpolation (Fritsch and Butland 1984) of log pf against log time, in which
/// such curves are nearly straight. Next to a pf or a time of 0 it is linear.
class CurveInterpolation {
 public:
  /// Times rise. Outside their range the curve is held level.
  CurveInterpolation(Values times, Values pf);

  double operator()(double time) const;
  /// How far the value may be off: its distance from a simpler interpolation. 0 at the known times.
  double doubt(double time) const;

 private:
  class LogCubic;

  size_t interval_of(double time) const;

  Values times_, pf_;
  std::vector<std::shared_ptr<const LogCubic>> cubics_;  ///< for each interval; null where it is linear
};

}  // namespace spall
