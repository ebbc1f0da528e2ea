#include "host/table/arrangement.h"

namespace spall {

std::string Arrangement::unit_name(const Roles& roles, size_t row, size_t place) const {
  const std::string& of_row = units.names[units.of_row[row]];
  if (kind != Kind::column_per_unit) return of_row;
  return (roles.of("unit").empty() ? "" : of_row + "/") + roles.table().name(values[place]);
}

std::string Arrangement::value_name(const DataTable& table, const std::string& otherwise) const {
  return kind == Kind::long_form && table.has_header() ? table.name(values[0]) : otherwise;
}

}  // namespace spall
