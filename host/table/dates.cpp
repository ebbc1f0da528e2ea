#include "host/table/dates.h"

#include <chrono>

#include "host/base/text.h"

namespace spall {
namespace {

int month_number(std::string_view word) {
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

/// The numbers of a date in their order, and its month if that is a word.
struct DateFields {
  std::array<int, 3> numbers{};
  std::array<size_t, 3> digits{};
  size_t count = 0;
  int month = 0;
};

std::optional<DateFields> date_fields(std::string_view text) {
  DateFields fields;
  while (!text.empty()) {
    const auto run = [&](bool (*belongs)(char)) {
      return static_cast<size_t>(std::find_if_not(text.begin(), text.end(), belongs) - text.begin());
    };
    size_t length = 1;
    if (is_ascii_digit(text[0])) {
      length = run(is_ascii_digit);
      if (fields.count == 3 || length == 3 || length > 4) return std::nullopt;
      for (const char digit : text.substr(0, length))
        fields.numbers[fields.count] = 10 * fields.numbers[fields.count] + (digit - '0');
      fields.digits[fields.count++] = length;
    } else if (is_ascii_letter(text[0])) {
      length = run(is_ascii_letter);
      if (fields.month != 0) return std::nullopt;
      fields.month = month_number(text.substr(0, length));
      if (fields.month == 0) return std::nullopt;
    } else if (text.starts_with("年") || text.starts_with("月") || text.starts_with("日")) {
      length = std::string_view("年").size();
    } else if (std::string_view(" -/.,").find(text[0]) == std::string_view::npos) {
      return std::nullopt;
    }
    text.remove_prefix(length);
  }
  return fields;
}

std::optional<DateParts> with_long_year(const DateFields& fields, size_t place, std::string_view text) {
  std::array<int, 3> others{};
  size_t count = 0;
  for (size_t i = 0; i < fields.count; ++i) {
    if (i == place) continue;
    if (fields.digits[i] > 2) return std::nullopt;
    others[count++] = fields.numbers[i];
  }
  const int year = fields.numbers[place];
  if (year < 1000) return std::nullopt;
  if (fields.month != 0 && count <= 1) return DateParts{year, fields.month, count == 0 ? 1 : others[0], true};
  if (fields.month != 0) return std::nullopt;
  if (count == 2) return DateParts{year, others[0], others[1], place == 0};
  if (count == 1 && place == 1 && text.find_first_of("/-") != std::string_view::npos && others[0] >= 1 &&
      others[0] <= 12 && is_calendar_year(year))
    return DateParts{year, others[0], 1, true};
  const bool is_month = text.find('-') != std::string_view::npos || text.find("月") != std::string_view::npos;
  return count == 1 && place == 0 && is_month ? std::optional(DateParts{year, others[0], 1, true})
                                              : std::nullopt;
}

/// Many codes look like such a date, so it must be one that exists, and be written in a usual way.
std::optional<DateParts> with_short_year(const DateFields& fields, std::string_view text) {
  if (fields.count == 0 || fields.digits[fields.count - 1] != 2) return std::nullopt;
  const auto twice = [&](char mark) { return std::count(text.begin(), text.end(), mark) == 2; };
  DateParts date{fields.numbers[fields.count - 1], fields.month, 1, true};
  date.short_year = true;
  if (fields.month != 0 && fields.count == 2) {
    date.second = fields.numbers[0];
  } else if (fields.month == 0 && fields.count == 3 && (twice('/') || twice('.') || twice('-'))) {
    date.first = fields.numbers[0];
    date.second = fields.numbers[1];
    date.month_first = false;
    date.year_may_lead = fields.digits[0] == 2;
  } else if (fields.month == 0 || fields.count != 1 || !is_ascii_letter(text[0]) ||
             text[text.size() - 3] != '-') {
    return std::nullopt;  // what remains is a spreadsheet's "Jun-08"
  }
  const bool exists = day_number(date, true) || day_number(date, false) ||
                      (date.year_may_lead && day_number(date.with_year_first(), true));
  return exists ? std::optional(date) : std::nullopt;
}

}  // namespace

DateParts DateParts::with_year_first() const { return {first, second, year, true, day_fraction, short_year}; }

std::optional<DateParts> read_date(std::string_view cell) {
  if (cell.size() < 6 || cell.size() > 40) return std::nullopt;
  std::string text = lowercase(cell);
  const std::optional<double> fraction = take_time_of_day(text);
  const std::optional<DateFields> fields = fraction ? date_fields(text) : std::nullopt;
  if (!fields) return std::nullopt;
  const auto place = static_cast<size_t>(std::find(fields->digits.begin(), fields->digits.end(), 4) -
                                         fields->digits.begin());
  std::optional<DateParts> date =
      place < fields->count ? with_long_year(*fields, place, text) : with_short_year(*fields, text);
  if (date) date->day_fraction = fraction.value_or(0);
  return date;
}

std::optional<DateParts> read_packed_date(std::string_view cell) {
  const auto part = [&](size_t at, size_t length) {
    const std::string_view digits = cell.substr(at, length);
    return std::all_of(digits.begin(), digits.end(), is_ascii_digit)
               ? static_cast<int>(parse_number(digits).value_or(0))
               : 0;
  };
  std::optional<DateParts> date;
  if (cell.size() == 7 && cell[2] == '.') date = {part(3, 4), part(0, 2), 1, true};
  if (cell.size() == 6) date = {part(0, 4), part(4, 2), 1, true};
  if (cell.size() == 8) date = {part(0, 4), part(4, 2), part(6, 2), true};
  if (cell.size() == 12)
    date = {part(0, 4), part(4, 2), part(6, 2), true, (part(8, 2) + part(10, 2) / 60.0) / 24};
  return date && is_calendar_year(date->year) && day_number(*date, true) ? date : std::nullopt;
}

std::optional<double> day_number(const DateParts& date, bool month_first) {
  month_first = month_first || date.month_first;
  const std::chrono::year_month_day day = std::chrono::year{date.year} /
                                          (month_first ? date.first : date.second) /
                                          (month_first ? date.second : date.first);
  if (!day.ok()) return std::nullopt;
  return static_cast<double>(std::chrono::sys_days{day}.time_since_epoch().count()) + date.day_fraction;
}

}  // namespace spall
