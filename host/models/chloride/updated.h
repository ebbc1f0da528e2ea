// The law of the initiation time given observations, in double precision and with no simulated life.
#pragma once

#include "host/models/chloride/ingress.h"
#include "host/models/updating/account.h"

namespace spall {

struct UpdatedInitiation {
  Solution solution;
  double log_evidence;                ///< but for Observations::log_constant
  std::vector<InputMoments> moments;  ///< of each random input; undefined for those of a member
};

/// It takes the readings of the contents and of the [chloride] inputs, and all that is said of the limit.
UpdatedInitiation solve_updated_initiation(const Ingress& ingress, const RandomInputs& inputs,
                                           const Observations& observations, const Values& times);

}  // namespace spall
