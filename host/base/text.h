// Small operations on text.
#pragma once

#include <spall/messages.h>

#include "host/base/common.h"

namespace spall {

std::string lowercase(std::string_view text);

/// Without surrounding white space, no-break spaces included.
std::string_view trim(std::string_view text);

/// With Unicode's many spaces as plain ones, and without those that have no width. With `keep_groups`, one
/// that stands in a number, as in "1 412", becomes a no-break space instead.
std::string plain_spaces(std::string text, bool keep_groups = false);

/// The same, trimmed and with one space for each run of white space: names that look alike are then equal.
std::string plain_name(std::string_view text);

constexpr bool is_ascii_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_ascii_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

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
