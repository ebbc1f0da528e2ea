// The chart of Sobol indices.
#pragma once

#include <spall/sensitivity.h>

#include "host/base/chart.h"

namespace spall {

/// A bar for each input or correlated group, in the order given.
Chart sobol_chart(const std::vector<SobolIndex>& inputs, const std::string& title);

}  // namespace spall
