// What a workbook's number format makes of a cell's number: ECMA-376 Part 1, 18.8.30 and 18.8.31.
#pragma once

#include "host/base/common.h"

namespace spall {

enum class NumberFormat : std::uint8_t {
  plain,
  percent,
  date,
  duration,      ///< elapsed time, or a time of day
  date_or_time,  ///< which, shows only in the size of the number
};

NumberFormat built_in_format(int id);
NumberFormat format_of_code(std::string_view code);

/// A number of days as the text that the reader takes for a date or a duration; none if it stays a number.
std::optional<std::string> time_cell(double days, NumberFormat format, bool from_1904);

}  // namespace spall
