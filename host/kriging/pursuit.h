// Follows up a margin that is far lower than foreseen. It may belong to another way of failing, which a
// surrogate would take for a local dent.
#pragma once

#include "host/kriging/space.h"

namespace spall::kriging {

/// Goes down the margin from this site, first in time and then to the likeliest failure that its slopes point
/// to. `margin` gives NaN where it cannot tell. Returns the site if that fails, and is within `reach`.
std::optional<Site> pursue_failure(const Space& space, const std::function<double(const Site&)>& margin,
                                   Site site, double reach);

}  // namespace spall::kriging
