// fit crack-corrosion: the nine parameters, the protection factor, and a parametric bootstrap.
#pragma once

#include "host/fit/cracks/coupled_data.h"
#include "host/fit/fit.h"

namespace spall {

struct CoupledOptions {
  uint64_t seed = 1;
  size_t bootstrap = 0;  ///< refits of simulated data; they then give the errors and intervals
};

struct CoupledFit {
  Fit fit;
  Table refits;  ///< a row for each, with job keys as columns
};

CoupledFit fit_crack_corrosion(CoupledData data, const CoupledOptions& options);

}  // namespace spall
