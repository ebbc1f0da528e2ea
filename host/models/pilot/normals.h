// Among many scores, random moves hardly bring a life nearer to the origin. The normal of the surface does,
// and which of many lives around a point of it fail gives that.
#pragma once

#include "host/models/pilot/scorer.h"

namespace spall {

/// A point of at most that rank on the line from the origin along the surface's normal, as found near where
/// this life's own line enters the region. It is the life's own point if no nearer one is found.
Scores along_the_normal(Scorer& scorer, const Lives& lives, size_t life, Rank rank);

}  // namespace spall
