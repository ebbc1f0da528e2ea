// A function of a normal score as cubics on equal intervals: the host's side of kernel::Spline.
#pragma once

#include "host/base/common.h"
#include "host/numerics/calculus.h"

namespace spall {

class ScoreSpline {
 public:
  /// Interpolates on this many intervals, an even number.
  ScoreSpline(const Function& f, size_t intervals);

  /// Refines until the error is like a change of 1e-5 in the score, or lost in `float`. Values of
  /// `f` should be of order 1; those below -86 are logarithms of nothing and are not checked.
  static ScoreSpline refined(const Function& f);

  double operator()(double score) const;
  size_t intervals() const { return terms_.size() / 4; }
  /// Four to an interval, the constant first, in a variable that runs from 0 to 1.
  const Values& terms() const { return terms_; }

 private:
  Values terms_;
};

}  // namespace spall
