// Stress effects: factors on a stage's parameter that depend on the conditions.
#pragma once

#include "host/base/common.h"

namespace spall {

using Conditions = std::map<std::string, double>;

/// The factor is exp(coefficient x feature(u)), with u the value of `of`.
struct Effect {
  enum class Form { exponential, power, arrhenius };
  static inline const Names kFormNames{"exponential", "power", "arrhenius"};
  /// Of a temperature under the Arrhenius form, and of its reference.
  enum class Unit { kelvin, celsius, fahrenheit };
  static inline const Names kUnitChoices{"kelvin", "celsius", "fahrenheit"};
  /// No structure is tested or serves below this many kelvin, and few above as many degrees Celsius.
  static constexpr double kLeastKelvin = 170;

  std::string on;  ///< the parameter
  std::string of;  ///< a condition, log(condition), or a product of those
  Form form = Form::exponential;
  double reference = 0;
  double coefficient = 0;
  std::optional<Unit> unit = {};  ///< kelvin if none is stated

  /// The conditions that `of` names.
  Names condition_names() const;
  /// These throw an InputError without a place, which the caller adds.
  double stress(const Conditions& conditions) const;
  double feature(double stress) const;

  /// Whether this stress is taken as kelvin for want of a unit, and cannot be.
  bool cannot_be_kelvin(double stress) const {
    return form == Form::arrhenius && !unit && stress < kLeastKelvin;
  }
};

}  // namespace spall
