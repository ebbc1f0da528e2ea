// Times in a table: numbers, dates or durations.
#pragma once

#include "host/table/roles.h"

namespace spall {

struct Times {
  Values values;     ///< undefined where missing
  std::string unit;  ///< empty if the table does not say
  bool from_dates = false;
  double zero = 0;               ///< what was taken off numbers, for `origin_time`
  std::string description = {};  ///< such as "years since 2008-06-15"
};

struct TimeOptions {
  std::string unit;                ///< it labels numbers, and converts dates and durations
  std::string for_dates = "year";  ///< if no unit is given
  std::string origin_time = {};    ///< a number or a date from which they count
};

/// Dates become the time since the earliest, with years of 365 days.
Times read_times(const DataTable& table, size_t column, const TimeOptions& options);

/// Whether the name of a column is a time, such as "250", "250 h", "year 3", R's "X2008" or a date. In a
/// table with no header, the first row holds the names. With `any_prefix`, "loss_250" is one too.
bool names_a_time(const DataTable& table, size_t column, bool any_prefix = false);
Times read_header_times(const DataTable& table, const Columns& columns, const TimeOptions& options);

}  // namespace spall
