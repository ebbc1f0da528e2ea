// The designed value against a varied key.
#pragma once

#include "host/base/chart.h"
#include "host/study/design.h"

namespace spall {

/// The last of `keys` runs across. With a `band`, that is drawn in place of the cases.
Chart design_chart(const std::string& designed, const std::vector<DesignCase>& cases, const Names& keys,
                   const std::optional<Table>& band, const CheckedJob& job);

}  // namespace spall
