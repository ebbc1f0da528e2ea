// The value of a key at which a job just meets its target, at the worst time within its horizon.
#pragma once

#include <spall/study.h>

#include "host/engine/engine.h"
#include "host/numerics/special.h"
#include "host/study/solve.h"

namespace spall {

struct DesignQuestion {
  std::string key;
  Interval between;
  SolveOptions solve;  ///< used unless there is an engine
  Engine* engine = nullptr;
  /// What the user has chosen of a simulation. The rest is chosen to suit the target.
  bool paths_given = false, method_given = false;
};

struct DesignFinding : DesignAnswer {
  bool is_annual = false;   ///< whether the target is
  bool lies_above = false;  ///< with no value: whether it is above the bracket rather than below
  bool refused = false;  ///< with no value: whether the method could not tell, and so neither side is known
  CurveKind kind = CurveKind::first_passage;  ///< of the curve at the value
  Names warnings;                             ///< of the curve at the value, and of the search
};

/// The ends of the bracket, moved inwards onto the key's grid if it has one, and that grid's step.
struct DesignBracket {
  Interval between;
  double grain = 0;
};

/// The job with that value for the key.
Document with_value(Document job, const std::string& key, double value);

/// Checks the job at both ends, without solving it.
DesignBracket check_design(const Document& job, const std::string& key, Interval between);

/// The value is on the safe side, and so is every value tried between it and that end of the bracket.
/// Simulations share their random numbers.
DesignFinding find_design(const Document& job, const DesignQuestion& question);

}  // namespace spall
