// Estimates the crack-corrosion model. Its likelihood splits into one for each indicator.
#pragma once

#include "host/fit/cracks/coupled_data.h"
#include "host/fit/likelihood.h"
#include "host/models/crack_corrosion/coupling.h"
#include "host/models/trajectory.h"

namespace spall {

struct CoupledLaw {
  Coupling coupling;
  double protection = 1;

  double shape(const CoupledInterval& interval, size_t indicator) const;
  double rate(size_t indicator) const {
    return 1 / (indicator == CoupledInterval::kCrack ? coupling.crack_scale() : coupling.current_scale());
  }
  GammaTerm term(const CoupledInterval& interval, size_t indicator, bool derivatives = false) const;
};

struct CoupledEstimate {
  CoupledLaw law;
  /// In the order of Coupling::kKeys, and then protection.factor if some intervals are protected.
  Maximum maximum;
};

/// By maximum likelihood, or with missing readings by stochastic EM, which leaves its last
/// imputation in `data`. The log-likelihood is that of the intervals with no missing reading.
CoupledEstimate estimate_coupled(CoupledData& data, Random& random, const CoupledLaw* start = nullptr);

/// Histories from the law with the starting states, times, protection and gaps of `design`.
CoupledData simulate_coupled(CoupledData design, const CoupledLaw& law, Random& random);

}  // namespace spall
