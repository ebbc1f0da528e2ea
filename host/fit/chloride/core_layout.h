// Which columns of a table hold cores, depths, ages and contents.
#pragma once

#include "host/fit/chloride/cores.h"
#include "host/table/arrangement.h"

namespace spall {

struct CoreLayout : Arrangement {
  Values depths_mm;  ///< by position
  Values ages;       ///< of the rows, in years
};

CoreLayout find_core_layout(Roles& roles, const CoreOptions& options);

}  // namespace spall
