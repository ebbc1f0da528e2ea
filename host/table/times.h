// Times in a table: numbers, or dates.
#pragma once

#include "host/table/data_table.h"

namespace spall {

struct Times {
  Values values;     ///< undefined where missing
  std::string unit;  ///< empty if the table does not say
  bool from_dates = false;
};

struct TimeUnits {
  std::string given;               ///< it labels numbers, and converts dates
  std::string for_dates = "year";  ///< if none is given
};

/// Dates become the time since the earliest, with years of 365 days.
Times read_times(const DataTable& table, size_t column, const TimeUnits& units);
/// The same for the names of some columns.
Times read_header_times(const DataTable& table, const std::vector<size_t>& columns, const TimeUnits& units);

}  // namespace spall
