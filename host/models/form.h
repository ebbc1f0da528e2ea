// FORM and SORM.
#pragma once

#include "host/models/design_search.h"
#include "host/models/solution.h"

namespace spall {

/// An approximate point-in-time curve, from the nearest design point at each time.
Solution solve_form(const RandomInputs& inputs, const DesignFinder& search, const Values& times,
                    bool second_order);

}  // namespace spall
