// RandomInputs::values for many points: the slow quantile functions are tabulated once.
#pragma once

#include "host/job/random_inputs.h"
#include "host/numerics/score_spline.h"

namespace spall {

class InputTables {
 public:
  explicit InputTables(const RandomInputs& inputs);
  Values operator()(std::span<const double> independent) const;

 private:
  const RandomInputs& inputs_;
  Values constants_;
  std::vector<std::optional<ScoreSpline>> splines_;  ///< by row
};

}  // namespace spall
