// Given all inputs but one, corrosion has started by a time if that one lies beyond a threshold. So the exact
// methods integrate it out in closed form.
#pragma once

#include "host/models/chloride/ingress.h"

namespace spall {

/// The one of the candidates that moves the result most, which smooths it best. `from_score` gives their
/// laws.
std::optional<Input> choose_closed_input(const Ingress& ingress, const RandomInputs& inputs,
                                         const std::vector<Input>& candidates,
                                         const std::function<double(Input, double)>& from_score);

struct StartThreshold {
  bool starts_below;
  Function at;  ///< of the logarithm of the time in reference ages; infinite where the others decide
};

/// `values` are those of all inputs.
StartThreshold start_threshold(const Ingress& ingress, std::optional<Input> closed, Values values);

}  // namespace spall
