// The designed value against a varied key.
#pragma once

#include "host/base/chart.h"
#include "host/study/design_study.h"

namespace spall {

/// The last of the `varied` keys runs across. If it is the only one, a `band` is drawn in place of the cases.
Chart design_chart(const DesignStudy& study, const Names& varied, const std::vector<BandPoint>& band);

}  // namespace spall
