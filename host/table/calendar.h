// The dates of a column, which together settle what each leaves open: the order of its parts, and its
// century.
#pragma once

#include "host/base/common.h"

namespace spall {

struct DateCell {
  std::string_view text;  ///< empty where missing
  size_t line;
};

/// Days since 1970, undefined where missing. `order` is one of kDateOrderChoices, or empty. Refuses dates
/// that can be read in two ways.
Values day_numbers(const std::vector<DateCell>& cells, const std::string& file, const std::string& order);

/// As 2024-03-31.
std::string date_text(double day_number);

}  // namespace spall
