// The value of a key at which a job just meets its target at the horizon.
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
  Engine* engine;
};

struct DesignFinding : DesignAnswer {
  bool lies_above = false;  ///< with no value: whether it is above the bracket rather than below
};

/// The ends of the bracket, moved inwards onto the key's grid if it has one, and that grid's step.
struct DesignBracket {
  Interval between;
  double grain = 0;
};

/// Checks the job at both ends, without solving it.
DesignBracket check_design(const Document& job, const std::string& key, Interval between);

/// pf is taken to move one way across the bracket. Simulations share their random numbers.
DesignFinding find_design(const Document& job, const DesignQuestion& question);

}  // namespace spall
