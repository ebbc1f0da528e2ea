// Which columns of a table hold cores, depths, ages and contents.
#pragma once

#include "host/fit/chloride/cores.h"
#include "host/table/layout.h"

namespace spall {

struct CoreLayout {
  Layout::Kind kind = Layout::Kind::long_form;
  Units units;       ///< of the rows
  Values depths_mm;  ///< of the rows, or with a row for each core of `contents`
  Values ages;       ///< of the rows, in years
  Columns contents;
};

CoreLayout find_core_layout(Roles& roles, const CoreOptions& options);

}  // namespace spall
