// Tables with a column or a row for each unit, in which other columns must not pass for units.
#pragma once

#include "host/table/roles.h"

namespace spall {

/// Takes the free columns of numbers as a unit each, but for means and limits. Asks about one that seems to
/// be something else, unless the user `insists` on this layout. `positions` are the time or the depth of each
/// row.
Columns take_unit_columns(Roles& roles, const Values& positions, std::string_view noun, bool insists);

/// Of these names of units, those that are rather rows of means or limits, unless all are. It warns of them.
Names summary_rows(const Names& names, const std::string& file, std::string_view noun);

template <class Unit>
void drop_summary_rows(std::vector<Unit>& units, const std::string& file, std::string_view noun) {
  const Names dropped = summary_rows(map_to_vector(units, &Unit::name), file, noun);
  const std::set<std::string> names(dropped.begin(), dropped.end());
  std::erase_if(units, [&](const Unit& unit) { return names.contains(unit.name); });
}

}  // namespace spall
