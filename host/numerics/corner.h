// Design points where faces of the failure region meet, or where the margin jumps, so that no gradient leads
// there.
#pragma once

#include "host/numerics/design_point.h"

namespace spall {

/// By supporting planes: the nearest point behind the planes so far is joined to `inside`,
/// which fails, and the plane where that line meets the surface is added. The origin must be safe. If that
/// does not converge, the nearest point of the surface that it met.
DesignPoint find_corner(const StandardMargin& margin, const Values& inside);

/// The probability of failure, with each of a corner's faces taken as a plane.
double corner_probability(const DesignPoint& corner);

}  // namespace spall
