// Which rows of a table belong to one unit: a specimen, a crack, a core.
#pragma once

#include "host/table/roles.h"

namespace spall {

struct Units {
  std::vector<std::uint32_t> of_row;  ///< numbered in the order in which they first come
  Names names;
};

/// By the labels of these columns together. With none, all rows are one unit.
Units group_rows(const DataTable& table, const Columns& columns);

/// Whether the column has one label within each unit.
bool is_constant_within(const DataTable& table, size_t column, const Units& units);

struct UnitSearch {
  const Values& positions;  ///< the time or the depth of each row, which a unit should not repeat
  std::string_view position = "time";
  std::string_view noun = "unit";
  Names also_named = {};        ///< further usual names, which come before the common ones
  bool one_row_serves = false;  ///< whether a unit may have a single row, as with an origin
};

/// Takes the columns that tell units apart, unless the role "unit" has them from the user. Columns in the
/// role "group" part units too. Asks about a column that is left over and would part units that repeat a
/// position.
Units find_units(Roles& roles, const UnitSearch& search);

/// Warns of the columns that are left over and say that the rows are not all alike, such as a status. Refuses
/// readings that are in several units of measure.
void check_left_over(Roles& roles, const Units& units);

}  // namespace spall
