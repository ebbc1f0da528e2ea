#include "host/table/values.h"

#include "host/base/text.h"
#include "host/base/units.h"
#include "host/table/cells.h"
#include "host/table/dates.h"

namespace spall {
namespace {

/// No value is written with more.
constexpr size_t kLongestValue = 64;

bool all_digits(std::string_view text) {
  return !text.empty() && std::all_of(text.begin(), text.end(), is_ascii_digit);
}

/// Takes the first of the `starts` that the text has.
bool take_exactly(std::string_view& text, std::initializer_list<std::string_view> starts) {
  for (const std::string_view start : starts) {
    if (!text.starts_with(start)) continue;
    text.remove_prefix(start.size());
    return true;
  }
  return false;
}

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits = text.substr(
      0, static_cast<size_t>(std::find_if_not(text.begin(), text.end(), is_ascii_digit) - text.begin()));
  text.remove_prefix(digits.size());
  return digits;
}

/// The same as take_exactly, with any blanks after it.
bool take_start(std::string_view& text, std::initializer_list<std::string_view> starts) {
  if (!take_exactly(text, starts)) return false;
  text = trim(text);
  return true;
}

/// Takes a number without a sign from the start of the text.
std::optional<double> take_number(std::string_view& text, char decimal) {
  size_t end = 0;
  while (end < text.size() && (is_ascii_digit(text[end]) || text[end] == decimal) &&
         !text.substr(end).starts_with(".."))
    ++end;
  const std::optional<double> number = read_number(text.substr(0, end), decimal);
  if (number) text = trim(text.substr(end));
  return number;
}

}  // namespace

bool is_missing_mark(std::string_view cell) {
  if (cell.empty()) return true;
  if (cell.size() > 7 || is_ascii_digit(cell.back())) return false;
  if (cell == "MM") return true;  // NOAA's; in lower case it is a unit
  static const std::set<std::string> marks{"na",   "n/a",  "n.a.", "#n/a",    "<na>", "nan",  "nat",
                                           "null", "none", "nil",  "missing", "nd",   "n.d.", "-",
                                           "--",   "---",  "–",    "—",       ".",    "?"};
  return marks.contains(lowercase(cell));
}

std::optional<std::string> declared_missing_code(std::string_view line) {
  if (line.size() > kLongestValue) return std::nullopt;
  const std::string text = lowercase(trim(line));
  std::string_view rest = text;
  if (!take_start(rest, {"missing values", "missing value", "missing data", "missing"}) ||
      !take_start(rest, {":", "="}) || !parse_number(rest))
    return std::nullopt;
  return std::string(rest);
}

std::optional<double> read_number(std::string_view cell, char decimal) {
  if (cell.empty() || is_ascii_letter(cell[0])) return std::nullopt;
  if (decimal == '.' || !contains(cell, '.')) {
    if (const auto plain = parse_number(cell)) return plain;
  }
  if (cell.size() > kLongestValue || !is_ascii_digit(cell.back())) return std::nullopt;

  // Write it again with a plain sign, no marks between its groups of digits, and a point.
  fmt::basic_memory_buffer<char, kLongestValue> plain;
  if (take_exactly(cell, {"-", "−", "–"})) {
    plain.push_back('-');
  } else {
    take_exactly(cell, {"+"});
  }
  const std::string_view lead = take_digits(cell);
  plain.append(lead);
  while (take_exactly(cell, {decimal == '.' ? "," : ".", " ", "'", "’", "\u00A0", "\u202F", "\u2009"})) {
    const std::string_view group = take_digits(cell);
    if (lead.empty() || lead.size() > 3 || lead[0] == '0' || group.size() != 3) return std::nullopt;
    plain.append(group);
  }
  if (cell.starts_with(decimal)) {
    cell.remove_prefix(1);
    plain.push_back('.');
    plain.append(take_digits(cell));
  }
  if (take_exactly(cell, {"e", "E"})) {
    plain.push_back('e');
    if (take_exactly(cell, {"−", "–"})) plain.push_back('-');
    plain.append(std::exchange(cell, {}));
  }
  return cell.empty() ? parse_number({plain.data(), plain.size()}) : std::nullopt;
}

bool is_number(std::string_view cell) { return read_number(cell, '.') || read_number(cell, ','); }

std::optional<double> read_duration(std::string_view cell) {
  if (cell.size() > kLongestValue || cell.find(':') == std::string_view::npos) return std::nullopt;
  std::optional<double> hours = take_number(cell, '.');
  if (hours && take_start(cell, {"days,", "days", "day,", "day"})) {
    const std::optional<double> more = take_number(cell, '.');
    hours = more ? std::optional(*hours * kHoursPerDay + *more) : std::nullopt;
  }
  for (const double per_hour : {60.0, 3600.0}) {
    if (!hours || !take_start(cell, {":"})) break;
    const bool has_two_digits = cell.size() >= 2 && all_digits(cell.substr(0, 2));
    const std::optional<double> part = take_number(cell, '.');
    hours = has_two_digits && part && *part < 60 ? std::optional(*hours + *part / per_hour) : std::nullopt;
  }
  return cell.empty() ? hours : std::nullopt;
}

std::optional<Bound> read_bound(std::string_view cell, char decimal) {
  if (cell.empty() || is_ascii_digit(cell[0]) || cell.size() > kLongestValue) return std::nullopt;
  const std::string text = lowercase(cell);
  std::string_view rest = text;
  const bool is_below = take_start(rest, {"<=", "<", "≤", "below"});
  if (!is_below && take_start(rest, {">=", ">", "≥"})) {
    const std::optional<double> limit = read_number(rest, decimal);
    return limit ? std::optional(Bound{false, *limit}) : std::nullopt;
  }
  if (const std::optional<double> limit = read_number(rest, decimal); limit && is_below)
    return Bound{true, *limit};
  static const Names limits{"lod", "loq", "dl", "mdl", "ld", "detection", "detection limit"};
  static const Names findings{"bdl", "bld", "not detected"};
  return contains(is_below ? limits : findings, rest) ? std::optional(Bound{true, kUndefined}) : std::nullopt;
}

std::optional<Extent> read_extent(std::string_view cell, char decimal) {
  if (const std::optional<double> number = read_number(cell, decimal)) return Extent{*number, *number, ""};
  if (cell.size() > kLongestValue) return std::nullopt;
  const bool is_interval = cell.size() > 2 && contains(std::string_view("(["), cell.front()) &&
                           contains(std::string_view(")]"), cell.back());
  if (is_interval) cell = cell.substr(1, cell.size() - 2);  // as R and pandas write a class
  const std::optional<double> from = take_number(cell, decimal);
  if (!from) return std::nullopt;
  std::optional<double> to = from;
  if (is_interval ? take_start(cell, {",", ";"})
                  : take_start(cell, {"-", "–", "—", "−", "~", "...", "..", "…", "to"}))
    to = take_number(cell, decimal);
  if (!to || *to < *from || !std::all_of(cell.begin(), cell.end(), is_ascii_letter)) return std::nullopt;
  return Extent{*from, *to, lowercase(cell)};
}

bool is_range(std::string_view cell) {
  if (cell.empty() || !is_ascii_digit(cell[0])) return false;
  // In "0 -5" the dash is rather the sign of a second number.
  const size_t gap = cell.find_first_of(" \t");
  if (gap != std::string_view::npos && is_number(cell.substr(0, gap)) && is_number(trim(cell.substr(gap))))
    return false;
  const std::optional<Extent> extent =
      read_extent(cell, cell.find(',') == std::string_view::npos ? '.' : ',');
  return extent && extent->to > extent->from;
}

bool looks_like_value(std::string_view cell) {
  if (cell.size() > kLongestValue || std::none_of(cell.begin(), cell.end(), is_ascii_digit))
    return cell == kUncalculated;
  if (is_number(cell) || read_duration(cell)) return true;
  return cell.find(',') == cell.find(", ") && read_date(cell);  // "2020,1,5" is three cells
}

bool is_spoilt_value(std::string_view cell) {
  constexpr std::ptrdiff_t kMostLetters = 3;  // a slip of the finger, a flag or a unit
  if (cell.empty() || looks_like_value(cell)) return false;
  if (read_bound(cell, '.') || read_bound(cell, ',')) return true;
  if (cell.starts_with('#') && (cell.ends_with('!') || cell.ends_with('?'))) return true;
  if (contains(Names{"inf", "-inf", "infinity"}, lowercase(cell))) return true;
  take_start(cell, {"~", "≈", "ca.", "c.", "approx.", "(", "*", "-", "+"});
  return !cell.empty() && is_ascii_digit(cell[0]) &&
         std::count_if(cell.begin(), cell.end(), is_ascii_letter) <= kMostLetters;
}

}  // namespace spall
