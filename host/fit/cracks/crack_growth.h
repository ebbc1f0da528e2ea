// fit crack-growth: an autoregression with intercept, pooled over cracks.
#pragma once

#include "host/fit/fit.h"
#include "host/table/records.h"

namespace spall {

/// An `order` of 0 is chosen by AIC.
Fit fit_crack_growth(Records records, size_t order);

}  // namespace spall
