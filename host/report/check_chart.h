// A simulation beside the curves that it was checked against.
#pragma once

#include "host/base/chart.h"
#include "host/study/verify.h"

namespace spall {

/// Of a sweep, the first few cases.
Chart check_chart(const std::vector<Check>& checks);

}  // namespace spall
