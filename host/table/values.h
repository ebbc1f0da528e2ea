// Numbers and gaps, as people write them in a cell.
#pragma once

#include "host/base/common.h"

namespace spall {

/// Empty, NA, NaN, a dash and the like.
bool is_missing_mark(std::string_view cell);

/// The code in a line such as "Missing: -99".
std::optional<std::string> declared_missing_code(std::string_view line);

/// With this decimal mark. Digits may be grouped in threes by the other mark, a space or an apostrophe.
std::optional<double> read_number(std::string_view cell, char decimal);
/// With either mark.
bool is_number(std::string_view cell);

/// The hours in "100:30", "100:30:15.5" or "4 days 04:30:00".
std::optional<double> read_duration(std::string_view cell);

/// A cell such as "<0.01", ">40" or "BDL".
struct Bound {
  bool is_below;
  double limit;  ///< undefined where the cell has only a word for it
};
std::optional<Bound> read_bound(std::string_view cell, char decimal);

/// A cell such as "2.5 mm", or a range such as "0-5" or "5 to 10 mm".
struct Extent {
  double from, to;   ///< equal for a single number
  std::string unit;  ///< in lower case; empty if there is none

  double middle() const { return (from + to) / 2; }
};
std::optional<Extent> read_extent(std::string_view cell, char decimal);
bool is_range(std::string_view cell);

/// A number with either decimal mark, a date or a duration.
bool looks_like_value(std::string_view cell);

/// Not a value, but surely meant for one and not for a name: ">40", "27.8*", "2..5", "#DIV/0!".
bool is_spoilt_value(std::string_view cell);

}  // namespace spall
