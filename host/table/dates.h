// A date, as people write it in a cell.
#pragma once

#include "host/base/common.h"

namespace spall {

/// A date's parts as written. Unless the year leads or the month is a word, the order is open.
struct DateParts {
  int year, first, second;
  bool month_first;  ///< known to be so
  double day_fraction = 0;
  bool short_year = false;     ///< it has two digits, and no century yet
  bool year_may_lead = false;  ///< as in 08-06-15

  DateParts with_year_first() const;
};
std::optional<DateParts> read_date(std::string_view cell);

/// 20240331, 202403311430, 202403 or 03.2024, which are dates only if all their column is so.
std::optional<DateParts> read_packed_date(std::string_view cell);

/// Days since 1970, if there is such a day.
std::optional<double> day_number(const DateParts& date, bool month_first);

/// Whether the number may be the year of a measurement.
constexpr bool is_calendar_year(double number) { return number >= 1800 && number <= 2200; }

}  // namespace spall
