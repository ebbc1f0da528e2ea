// A phase-type law for data or for simulated lives.
#pragma once

#include "host/fit/distribution/hyper_erlang.h"
#include "host/fit/fit.h"
#include "host/table/column.h"

namespace spall {

/// A hyper-Erlang law, with masses for lives that end at once or never.
struct LifeLaw {
  double at_zero = 0, at_infinity = 0;
  Values values;  ///< the others, sorted
  OrderSearch search;

  double cdf(double time) const {
    return at_zero + (values.empty() ? 0 : (1 - at_zero - at_infinity) * search.chosen.cdf(time));
  }
  /// Whether the fit is further from the values than their sampling error explains.
  bool is_poor() const;
  /// The orders, the branches, and the fit beside a kernel density and a normal law.
  Details details() const;
};

LifeLaw fit_lives(const Values& lives, const PhaseTypeOptions& options);

/// With no rule or order given, AIC takes over where the paper's rule stops at a poor fit. Narrow
/// laws need orders in the hundreds, and each of those gains too little for that rule.
LifeLaw fit_lives_closely(const Values& lives, PhaseTypeOptions options);

/// Refuses zero and negative values, with their lines.
Fit fit_phase_type(const Column& column, const PhaseTypeOptions& options);
/// `lives` may be 0 or infinite.
Fit fit_phase_type(const Values& lives, const std::string& label, const PhaseTypeOptions& options);

}  // namespace spall
