#include "host/table/values.h"

#include <chrono>

#include "host/base/text.h"

namespace spall {
namespace {

bool is_decimal_digit(char c) { return c >= '0' && c <= '9'; }
bool all_digits(std::string_view text) {
  return !text.empty() && std::all_of(text.begin(), text.end(), is_decimal_digit);
}

void replace_all(std::string& text, std::string_view what, std::string_view with) {
  for (size_t at = 0; (at = text.find(what, at)) != std::string::npos;) text.replace(at, what.size(), with);
}

/// Removes the marks from "1,234,567", if they are where they belong.
bool ungroup(std::string& whole, char mark) {
  const Names groups = split(whole, mark);
  if (groups.size() == 1) return true;
  const bool leads = all_digits(groups[0]) && groups[0].size() <= 3 && groups[0][0] != '0';
  whole = join(groups, "");
  return leads && std::all_of(groups.begin() + 1, groups.end(),
                              [](const auto& group) { return group.size() == 3 && all_digits(group); });
}

int month_number(const std::string& word) {
  static const Names months{"january", "february", "march",     "april",   "may",      "june",
                            "july",    "august",   "september", "october", "november", "december"};
  for (size_t i = 0; i < months.size(); ++i) {
    if (word.size() >= 3 && months[i].starts_with(word)) return static_cast<int>(i) + 1;
  }
  return 0;
}

/// Takes "14:30", "T14:30:05Z" or "2:30 pm" off the end of a date.
std::optional<double> take_time_of_day(std::string& text) {
  const size_t colon = text.find(':');
  if (colon == std::string::npos) return 0;
  const size_t start = text.find_last_of(" t", colon);
  if (start == std::string::npos) return std::nullopt;
  const size_t end = text.find_first_not_of("0123456789:.", start + 1);
  const std::string rest(trim(end == std::string::npos ? "" : text.substr(end)));
  const Names parts = split(text.substr(start + 1, end - start - 1), ':');
  double hours = parse_number(parts[0]).value_or(kUndefined);
  if (rest == "am" || rest == "pm") hours = std::fmod(hours, 12) + (rest == "pm" ? 12 : 0);
  for (size_t i = 1; i < parts.size(); ++i)
    hours += parse_number(parts[i]).value_or(kUndefined) / std::pow(60, i);
  if (rest.size() == 6 && rest[3] == ':')
    hours -= parse_number(rest.substr(0, 3)).value_or(kUndefined) +
             parse_number(rest[0] + rest.substr(4)).value_or(kUndefined) / 60;
  text.resize(start);
  return std::abs(hours) < 48 ? std::optional(hours / 24) : std::nullopt;
}

}  // namespace

bool is_missing_mark(std::string_view cell) {
  if (cell.empty()) return true;
  if (cell.size() > 7 || is_decimal_digit(cell.back())) return false;
  static const Names marks{"na", "n/a",  "n.a.", "#n/a", "<na>", "nan", "null", "none", "nil", "missing",
                           "nd", "n.d.", "-",    "--",   "---",  "–",   "—",    ".",    "?"};
  return contains(marks, lowercase(cell));
}

std::optional<double> read_number(std::string_view cell, char decimal) {
  if (decimal == '.' || cell.find('.') == std::string_view::npos) {
    if (const auto plain = parse_number(cell)) return plain;
  }
  if (cell.size() > 64 || cell.empty() || !is_decimal_digit(cell.back())) return std::nullopt;
  std::string text(cell);
  if (std::any_of(text.begin(), text.end(), [](char c) { return (c & 0x80) != 0; })) {
    for (const auto* minus : {"−", "–"}) replace_all(text, minus, "-");
    for (const auto* gap : {"\u00A0", "\u202F", "\u2009", "’"}) replace_all(text, gap, " ");
  }
  const size_t first = text.starts_with('-') || text.starts_with('+') ? 1 : 0;
  const size_t end = std::min(text.find(decimal), text.size());
  std::string whole = text.substr(first, end - first);
  if (!all_digits(whole) &&
      !(ungroup(whole, decimal == '.' ? ',' : '.') && ungroup(whole, ' ') && ungroup(whole, '\'')))
    return std::nullopt;
  if (end < text.size()) text[end] = '.';
  return parse_number(text.replace(first, end - first, whole));
}

std::optional<DateParts> read_date(std::string_view cell) {
  if (cell.size() < 6 || cell.size() > 40) return std::nullopt;
  std::string text = lowercase(cell);
  const std::optional<double> fraction = take_time_of_day(text);
  if (!fraction) return std::nullopt;
  const bool dashed = text.find('-') != std::string::npos;
  std::replace_if(
      text.begin(), text.end(), [](char c) { return c == '-' || c == '/' || c == '.' || c == ','; }, ' ');
  std::vector<int> numbers;
  int year = -1;
  int month = 0;
  bool year_leads = false;
  for (const std::string& part : split(text, ' ')) {
    if (part.empty()) continue;
    if (all_digits(part) && part.size() == 4 && year < 0) {
      year = std::stoi(part);
      year_leads = numbers.empty();
    } else if (all_digits(part) && part.size() <= 2) {
      numbers.push_back(std::stoi(part));
    } else if (month != 0 || (month = month_number(part)) == 0) {
      return std::nullopt;
    }
  }
  if (year < 1000) return std::nullopt;
  if (month != 0 && numbers.size() <= 1)
    return DateParts{year, month, numbers.empty() ? 1 : numbers[0], *fraction, true};
  if (month == 0 && numbers.size() == 1 && year_leads && dashed)
    return DateParts{year, numbers[0], 1, *fraction, true};
  if (month == 0 && numbers.size() == 2)
    return DateParts{year, numbers[0], numbers[1], *fraction, year_leads};
  return std::nullopt;
}

std::optional<double> day_number(const DateParts& date, bool month_first) {
  month_first = month_first || date.month_first;
  const std::chrono::year_month_day day = std::chrono::year{date.year} /
                                          (month_first ? date.first : date.second) /
                                          (month_first ? date.second : date.first);
  if (!day.ok()) return std::nullopt;
  return static_cast<double>(std::chrono::sys_days{day}.time_since_epoch().count()) + date.day_fraction;
}

bool looks_like_value(std::string_view cell) {
  if (read_number(cell, '.') || read_number(cell, ',')) return true;
  return cell.find(',') == cell.find(", ") && read_date(cell);  // "2020,1,5" is three cells
}

}  // namespace spall
