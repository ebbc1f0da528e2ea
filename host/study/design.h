// The value of a key at which a job just meets its target at the horizon.
#pragma once

#include "host/engine/engine.h"
#include "host/numerics/special.h"
#include "host/study/solve.h"

namespace spall {

struct DesignQuestion {
  std::string key;
  Interval between;
  SolveOptions solve;  ///< used unless there is an engine
  Engine* engine;
};

struct DesignAnswer {
  double value = kUndefined;
  /// When simulated, the values at which the ends of the 95 % interval of pf meet the target.
  double lower = kUndefined, upper = kUndefined, std_error = kUndefined;
  double pf = kUndefined;   ///< at the value
  std::string safe_side;    ///< "above" or "below" the value
  std::string problem;      ///< why there is no value
  bool lies_above = false;  ///< with no value: whether it is above the bracket rather than below
  size_t evaluations = 0;
};

/// The ends of the bracket, moved inwards onto the key's grid if it has one, and that grid's step.
struct DesignBracket {
  Interval between;
  double grain = 0;
};

/// Checks the job at both ends, without solving it.
DesignBracket check_design(const Document& job, const std::string& key, Interval between);

/// pf is taken to move one way across the bracket. Simulations share their random numbers.
DesignAnswer design(const Document& job, const DesignQuestion& question);

/// Whether `exact` applies and reaches the horizon.
bool has_whole_exact_curve(const CheckedJob& job);

struct DesignCase {
  Json values;
  DesignAnswer answer;
};

/// For each setting of `keys`, the 5 %, 50 % and 95 % points of the value over the cases that share
/// it. A case with no solution counts as lying beyond the bracket, on the side where that is.
Table design_band(const std::vector<DesignCase>& cases, const Names& keys);

}  // namespace spall
