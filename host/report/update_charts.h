// The charts of a result with observations, beside its curves.
#pragma once

#include "host/report/result_charts.h"

namespace spall {

/// "inputs", and "readings" for each quantity that was read, as far as the details have them.
NamedCharts update_charts(const Details& details, const std::string& time_unit);

}  // namespace spall
