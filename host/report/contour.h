// Level lines of a field of probabilities.
#pragma once

#include "host/base/chart.h"

namespace spall {

/// By marching squares, in logarithms. Segments are separated by undefined points.
Layer contour_line(const Field& field, double level);
/// That of the field's own `contour`, with a label for the legend.
Layer labelled_contour(const Field& field);

}  // namespace spall
