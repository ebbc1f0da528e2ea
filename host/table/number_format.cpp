#include "host/table/number_format.h"

#include "host/base/text.h"
#include "host/base/units.h"
#include "host/table/calendar.h"

namespace spall {
namespace {

/// The letters and signs of a code that are not there to be shown as they are. Elapsed time leaves its
/// letters.
std::string format_symbols(std::string_view code) {
  std::string symbols;
  for (size_t at = 0; at < code.size(); ++at) {
    const char c = code[at];
    if (c == '\\' || c == '_' || c == '*') {
      ++at;  // a literal, a gap of its width, or a fill with it
    } else if (c == '"' || c == '[') {
      const size_t end = std::min(code.find(c == '"' ? '"' : ']', at + 1), code.size());
      const std::string_view inside = code.substr(at + 1, end - at - 1);
      const bool is_elapsed =
          c == '[' && !inside.empty() && inside.find_first_not_of("hms") == std::string_view::npos;
      if (is_elapsed) symbols += 's';
      at = end;
    } else if (code.substr(at).starts_with("general")) {
      symbols += '#';
      at += std::string_view("general").size() - 1;
    } else {
      symbols += c;
    }
  }
  return symbols;
}

std::string clock_text(long long seconds) {
  return fmt::format("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
}

}  // namespace

NumberFormat built_in_format(int id) {
  const auto within = [id](int first, int last) { return id >= first && id <= last; };
  if (within(9, 10) || within(67, 68)) return NumberFormat::percent;
  if (within(34, 35) || within(52, 53) || within(55, 56)) return NumberFormat::date_or_time;
  // From 27 on they are Chinese, Japanese and Korean, and from 59 on Thai.
  if (within(14, 17) || id == 22 || within(27, 31) || id == 36 || within(50, 58) || within(71, 74) ||
      id == 77 || id == 81)
    return NumberFormat::date;
  if (within(18, 21) || within(32, 33) || within(45, 47) || within(75, 80)) return NumberFormat::duration;
  return NumberFormat::plain;
}

NumberFormat format_of_code(std::string_view code) {
  const std::string symbols = format_symbols(lowercase(code));
  const auto has_any = [&](std::string_view marks) {
    return symbols.find_first_of(marks) != std::string::npos;
  };
  const bool has_digits =
      has_any("0#?") && symbols.find("s.0") == std::string::npos && symbols.find("s,0") == std::string::npos;
  if (has_digits) return has_any("%") ? NumberFormat::percent : NumberFormat::plain;
  if (has_any("d") && has_any("h") && !has_any("y"))
    return NumberFormat::date_or_time;             // as in d "days" h:mm
  if (has_any("ydeb")) return NumberFormat::date;  // e and b are the years of other eras
  if (has_any("hs")) return NumberFormat::duration;
  return has_any("m") ? NumberFormat::date : NumberFormat::plain;
}

std::optional<std::string> time_cell(double days, NumberFormat format, bool from_1904) {
  constexpr double kLastDay = 2'958'465;  // the end of the year 9999
  constexpr long long kMicro = 1'000'000;
  if (format == NumberFormat::plain || format == NumberFormat::percent || days < 0 || days > kLastDay)
    return std::nullopt;
  if (format == NumberFormat::duration || (format == NumberFormat::date_or_time && days < kDaysPerYear)) {
    const long long microseconds = std::llround(days * kSecondsPerDay * kMicro);
    return fmt::format("{}.{:06}", clock_text(microseconds / kMicro), microseconds % kMicro);
  }
  const double days_to_1970 = from_1904 ? 24107 : 25569;
  const double seconds = std::round(days * kSecondsPerDay);
  const double rest = std::fmod(seconds, kSecondsPerDay);
  const std::string date = date_text((seconds - rest) / kSecondsPerDay - days_to_1970);
  return rest == 0 ? date : date + " " + clock_text(std::llround(rest));
}

}  // namespace spall
