#include "syntax.h"

#include <fmt/format.h>
#include <spall/error.h>
#include <spall/messages.h>

#include <charconv>
#include <cmath>

namespace spall::cli {
namespace {

/// Without the white space around it, or a leading plus.
std::string_view bare(std::string_view text) {
  constexpr std::string_view kNoBreakSpace = "\xC2\xA0";  // it comes along when a figure is pasted
  for (size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view space :
         std::initializer_list<std::string_view>{" ", "\t", "\r", "\n", kNoBreakSpace}) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  return text;
}

template <class Number>
std::optional<Number> parse_whole_text(std::string_view text) {
  Number value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

}  // namespace

Words split(const std::string& text, char separator) {
  Words parts(1);
  for (const char letter : text) {
    if (letter == separator) {
      parts.emplace_back();
    } else {
      parts.back() += letter;
    }
  }
  return parts;
}

double to_number(const std::string& flag, const std::string& text) {
  const std::optional<double> value = parse_whole_text<double>(bare(text));
  if (!value || !std::isfinite(*value))
    throw InputError(fmt::format("{}: expected a number, got '{}'", flag, excerpt(text)));
  return *value;
}

Count to_count(const std::string& flag, const std::string& text) {
  std::string digits = text;
  std::erase(digits, '_');
  // Plain digits are read as they are, since a double would round a large seed.
  if (const std::optional<Count> exact = parse_whole_text<Count>(bare(digits))) return *exact;

  const double value = to_number(flag, digits);
  if (value != std::floor(value))
    throw InputError(fmt::format("{}: must be a whole number, got {}", flag, text));
  if (std::abs(value) >= 0x1p63)
    throw InputError(fmt::format("{}: {} is beyond the limit of any count, 2^63 - 1", flag, text));
  return static_cast<Count>(value);
}

}  // namespace spall::cli
