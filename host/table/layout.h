// Which columns of a table hold units, times and readings.
#pragma once

#include "host/table/arrangement.h"
#include "host/table/records.h"
#include "host/table/times.h"

namespace spall {

struct Layout : Arrangement {
  Times times;  ///< by position
};

/// Takes its columns from those that are free. Refuses a table that can be read in several ways.
Layout find_layout(Roles& roles, const RecordOptions& options);

/// For a table with a row for each unit: by the columns of the role "unit", or else those that name the rows.
Units name_rows(Roles& roles, std::string_view noun);

/// The readings of a table whose layout is known. It leaves the source to the caller.
Records read_records(Roles& roles, const Layout& layout, const RecordOptions& options);

}  // namespace spall
