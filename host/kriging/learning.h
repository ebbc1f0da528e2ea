// Evaluates a margin, a few sites at a time, until the curve of its surrogate settles.
#pragma once

#include <deque>

#include "host/kriging/survey.h"

namespace spall::kriging {

/// What an error is measured against: pf, but no less than a tenth of its last value, or than a target below
/// that.
Values yardsticks(const Values& pf, std::optional<double> target_pf);

struct Goal {
  Index most_evaluations;
  std::optional<double> target_pf;
};

enum class Ending {
  settled,
  out_of_evaluations,
  no_failure,  ///< none was met, and there is nowhere left to look
  stuck,       ///< the band is wide, and no site would narrow it
};

struct Learnt {
  Surrogate surrogate;
  Mixture mixture;  ///< that suits its failures
  double caution;   ///< how many times its deviations it has lately been off; at least 1
  Ending ending;
  std::deque<Values> last_curves;  ///< of the last few surrogates
};

/// Adds to `evaluated`, which is empty at first.
Learnt learn(const Space& space, const std::function<double(const Site&)>& margin, const Goal& goal,
             Evaluated& evaluated, Chance& chance);

}  // namespace spall::kriging
