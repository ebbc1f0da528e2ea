// Whose measurement each cell of a table is, for readings over time and for cores alike.
#pragma once

#include "host/table/identity.h"
#include "host/table/measurements.h"

namespace spall {

struct Arrangement {
  enum class Kind { long_form, column_per_unit, row_per_unit };

  /// Where its time or its depth is listed: by row, or with a row for each unit by its place in `values`.
  size_t position_of(const Measurement& measurement) const {
    return kind == Kind::row_per_unit ? measurement.place : measurement.row;
  }

  /// Equal for the cells of one unit. `place` is in `values`.
  uint64_t unit_key(size_t row, size_t place) const {
    return uint64_t{units.of_row[row]} << 32 | (kind == Kind::column_per_unit ? place : 0);
  }
  std::string unit_name(const Roles& roles, size_t row, size_t place) const;

  /// The name of what is measured, which only a header over one column gives.
  std::string value_name(const DataTable& table, const std::string& otherwise) const;

  Kind kind = Kind::long_form;
  Units units;     ///< of the rows
  Columns values;  ///< one in long form
};

}  // namespace spall
