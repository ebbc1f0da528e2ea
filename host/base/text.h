// Small operations on text.
#pragma once

#include <spall/messages.h>

#include "host/base/common.h"

namespace spall {

std::string lowercase(std::string_view text);

/// Without surrounding white space, no-break spaces included.
std::string_view trim(std::string_view text);

Names split(std::string_view text, char separator);
std::string join(const Names& parts, std::string_view separator = ", ");

/// The number that is the whole of `text`, if it is finite.
std::optional<double> parse_number(std::string_view text);

/// 1234567 as "1,234,567".
std::string with_commas(uint64_t count);

/// "1 row", "2 rows".
std::string counted(uint64_t count, std::string_view noun);

/// The first few items, and how many more there are.
std::string first_few(const Names& items);

/// Rounds to 12 significant digits, so that 3 x 0.1 is 0.3.
double tidy(double value);

}  // namespace spall
