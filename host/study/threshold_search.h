// Where a test that passes at one end of a bracket begins to fail.
#pragma once

#include "host/numerics/calculus.h"
#include "host/study/design.h"

namespace spall {

class ThresholdSearch {
 public:
  /// `tolerance` is relative to the value found, or to the bracket if that is narrower.
  ThresholdSearch(DesignBracket bracket, bool safe_is_low, double tolerance)
      : bracket_(bracket), safe_is_low_(safe_is_low), tolerance_(tolerance) {}

  /// `excess` is positive where the test fails, and should be cheap for a value that it has had before. Gives
  /// the last value that passes, coming from the safe end; so at a jump, its safe side. Undefined if the test
  /// fails at that end, or at no value tried.
  double last_safe_value(const Function& excess);

  /// Values to try between two others: every one of a grid that has few there, else so many, evenly spread.
  static Values probes_between(double from, double to, double grain, int spread);

  /// Tries those between `value` and the safe end. Returns whether they all pass.
  bool holds_beyond(double value, const Function& excess, int spread);

 private:
  /// The first value that fails, and the one before it.
  std::optional<Interval> first_change(const Function& excess) const;
  bool is_settled(Interval gap) const;
  void narrow(Interval gap, const Function& excess);

  DesignBracket bracket_;
  bool safe_is_low_;
  double tolerance_;
  /// Later searches start from what earlier ones have tried.
  std::set<double> tried_{bracket_.between.lower, bracket_.between.upper};
};

}  // namespace spall
