#include "host/table/times.h"

#include "host/base/log.h"
#include "host/base/text.h"
#include "host/base/units.h"
#include "host/table/values.h"

namespace spall {
namespace {

struct DateCell {
  std::string_view text;
  size_t line;
};

std::string known_unit(const std::string& word) {
  static const std::map<std::string, Names> spellings{{"year", {"year", "years", "yr", "yrs", "y", "a"}},
                                                      {"month", {"month", "months", "mo"}},
                                                      {"week", {"week", "weeks"}},
                                                      {"day", {"day", "days", "d"}},
                                                      {"hour", {"hour", "hours", "h", "hr", "hrs"}},
                                                      {"cycle", {"cycle", "cycles"}},
                                                      {"kilocycle", {"kilocycle", "kilocycles"}}};
  for (const auto& [unit, names] : spellings) {
    if (contains(names, word)) return unit;
  }
  return "";
}

Times read_dates(const DataTable& table, const std::vector<DateCell>& cells, const TimeUnits& units) {
  const std::string& unit = units.given.empty() ? units.for_dates : units.given;
  std::vector<std::optional<DateParts>> dates;
  const DateCell* day_first = nullptr;
  const DateCell* month_first = nullptr;
  const DateCell* either = nullptr;
  for (const DateCell& cell : cells) {
    const auto& date = dates.emplace_back(read_date(cell.text));
    if (is_missing_mark(cell.text)) continue;
    if (!date || (!day_number(*date, true) && !day_number(*date, false))) {
      refuse("{}:{}: '{}' is not a date; write it as 2024-03-31", table.file(), cell.line,
             excerpt(cell.text));
    }
    if (date->month_first || date->first == date->second) continue;
    const DateCell*& kind =
        !day_number(*date, true) ? day_first : (!day_number(*date, false) ? month_first : either);
    if (kind == nullptr) kind = &cell;
  }
  const std::string& order = table.options().date_order;
  if (order.empty() && either != nullptr && day_first == nullptr && month_first == nullptr) {
    refuse(
        "{}:{}: the date '{}' is ambiguous: the day or the month may come first; give `date_order=dmy` or "
        "mdy",
        table.file(), either->line, excerpt(either->text));
  }
  const bool by_month = order.empty() ? day_first == nullptr : order == "mdy";
  if (const DateCell* odd = by_month ? day_first : month_first) {
    refuse("{}:{}: the date '{}' does not have the {} first, unlike the rest", table.file(), odd->line,
           excerpt(odd->text), by_month ? "month" : "day");
  }

  Times times{{}, known_unit(lowercase(unit)), true};
  const std::map<std::string, double> days{{"year", kDaysPerYear},
                                           {"month", kDaysPerYear / kMonthsPerYear},
                                           {"week", kDaysPerWeek},
                                           {"day", 1},
                                           {"hour", 1 / kHoursPerDay}};
  if (!days.contains(times.unit))
    refuse("{}: has dates, which need a `time_unit` of hour, day, week, month or year, not '{}'",
           table.file(), unit);
  double earliest = kInfinity;
  for (const auto& date : dates)
    earliest = std::min(earliest,
                        times.values.emplace_back(date ? day_number(*date, by_month).value() : kUndefined));
  for (double& time : times.values) time = (time - earliest) / days.at(times.unit);
  note("{}: dates are read as {}s since the earliest", table.file(), times.unit);
  return times;
}

}  // namespace

Times read_times(const DataTable& table, size_t column, const TimeUnits& units) {
  size_t first = 0;
  while (first + 1 < table.rows() && table.is_missing(first, column)) ++first;
  const std::string_view sample = table.cell(first, column);
  if (const double serial = table.try_number(sample).value_or(0);
      table.bare_name(column) == "date" && serial > 10'000 && units.given != "day") {
    refuse(
        "{}: the date '{}' looks like a spreadsheet's day number; write dates as 2024-03-31, or give "
        "`time_unit=day` if it counts days",
        table.place(first), excerpt(sample));
  }
  if (table.try_number(sample) || (!read_date(sample) && std::count(sample.begin(), sample.end(), '/') < 2)) {
    return {table.numbers(column), units.given.empty() ? known_unit(table.unit(column)) : units.given};
  }
  std::vector<DateCell> cells;
  for (size_t row = 0; row < table.rows(); ++row) cells.push_back({table.cell(row, column), table.line(row)});
  return read_dates(table, cells, units);
}

Times read_header_times(const DataTable& table, const std::vector<size_t>& columns, const TimeUnits& units) {
  const Names names = map_to_vector(columns, [&](size_t c) {
    return table.has_header() ? table.name_without_unit(c) : std::string(table.cell(0, c));
  });
  const size_t line = table.line(0) - (table.has_header() ? 1 : 0);
  if (!table.try_number(names[0]) && read_date(names[0])) {
    return read_dates(table,
                      map_to_vector(names,
                                    [&](const std::string& name) {
                                      return DateCell{name, line};
                                    }),
                      units);
  }
  const auto to_time = [&](const std::string& name) {
    const auto time = table.try_number(name);
    if (!time)
      refuse("{}:{}: with a row for each unit, '{}' must be a time", table.file(), line, excerpt(name));
    return *time;
  };
  return {map_to_vector(names, to_time), units.given};
}

}  // namespace spall
