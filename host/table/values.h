// Numbers, dates and gaps, as people write them in a cell.
#pragma once

#include "host/base/common.h"

namespace spall {

/// Empty, NA, NaN, a dash and the like.
bool is_missing_mark(std::string_view cell);

/// With this decimal mark. Digits may be grouped in threes by the other mark, a space or an apostrophe.
std::optional<double> read_number(std::string_view cell, char decimal);

/// A date's parts as written. Unless the year leads or the month is a word, the order is open.
struct DateParts {
  int year, first, second;
  double day_fraction;
  bool month_first;  ///< known to be so
};
std::optional<DateParts> read_date(std::string_view cell);

/// Days since 1970, if there is such a day.
std::optional<double> day_number(const DateParts& date, bool month_first);

/// A number with either decimal mark, or a date.
bool looks_like_value(std::string_view cell);

}  // namespace spall
