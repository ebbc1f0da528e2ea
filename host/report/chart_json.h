// A chart as data, for another program to draw.
#pragma once

#include "host/base/chart.h"

namespace spall {

Json chart_json(const Chart& chart);

}  // namespace spall
