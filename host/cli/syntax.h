// The syntax of the values that flags take.
#pragma once

#include <spall/options.h>

namespace spall::cli {

using Words = std::vector<std::string>;

Words split(const std::string& text, char separator);

/// These refuse other text in the name of `flag`.
double to_number(const std::string& flag, const std::string& text);
/// A whole number, which may be written as 1e8 or 100_000_000.
Count to_count(const std::string& flag, const std::string& text);

}  // namespace spall::cli
