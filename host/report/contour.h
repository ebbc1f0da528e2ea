// Level lines of a field of probabilities.
#pragma once

#include "host/base/chart.h"

namespace spall {

/// By marching squares, in logarithms. Segments are separated by undefined points.
Layer contour_line(const Field& field, double level);

}  // namespace spall
