// Which columns of a table hold units, times and readings.
#pragma once

#include "host/table/records.h"

namespace spall {

struct Layout {
  enum class Kind { long_form, column_per_unit, row_per_unit };
  Kind kind = Kind::long_form;
  std::optional<size_t> unit, time;
  std::vector<size_t> values;  ///< one in long form
};

/// `reserved` are columns with another use. Refuses a table that can be read in several ways.
Layout find_layout(const DataTable& table, const RecordOptions& options, std::vector<size_t> reserved);

/// Whether the column has one value within each unit.
bool is_constant_within(const DataTable& table, size_t column, std::optional<size_t> unit);

extern const Names kValueNames;

}  // namespace spall
