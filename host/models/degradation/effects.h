// Stress effects: factors on a stage's parameter that depend on the conditions.
#pragma once

#include "host/base/common.h"

namespace spall {

using Conditions = std::map<std::string, double>;

/// The factor is exp(coefficient x feature(u)), with u the value of `of`.
struct Effect {
  enum class Form { exponential, power, arrhenius };
  static inline const Names kFormNames{"exponential", "power", "arrhenius"};

  std::string on;  ///< the parameter
  std::string of;  ///< a condition, log(condition), or a product of those
  Form form = Form::exponential;
  double reference = 0;
  double coefficient = 0;

  /// The conditions that `of` names.
  Names condition_names() const;
  /// These throw an InputError without a place, which the caller adds.
  double stress(const Conditions& conditions) const;
  double feature(double stress) const;
};

}  // namespace spall
