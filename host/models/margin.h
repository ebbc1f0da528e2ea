// A margin in random variables and time: all that FOSM, FORM, SORM and Kriging need of a model.
#pragma once

#include "host/job/random_inputs.h"

namespace spall {

constexpr const char* kKrigingMethod = "kriging";

/// Of the inputs' values, by index, and the time. Failure is a value of 0 or less.
using Margin = std::function<double(const Values&, double)>;

struct MarginInTime {
  enum class Checks {
    once,      ///< it does not change
    at_steps,  ///< a failure between two steps does not count
    always,
  };

  Margin margin;
  Checks checks = Checks::always;
  bool is_plain = false;  ///< it is known to fall steadily, and to fail in one way
};

/// The key of an input, without "variables." before it.
std::string short_name(const RandomInputs& inputs, Input input);

/// "R = 4.2, S = 3.1, t = 10", for a message.
std::string point_text(const RandomInputs& inputs, const Values& values, std::optional<double> time);

}  // namespace spall
