#include "host/table/times.h"

#include "host/base/log.h"
#include "host/base/text.h"
#include "host/base/units.h"
#include "host/table/calendar.h"
#include "host/table/dates.h"
#include "host/table/measurements.h"
#include "host/table/values.h"

namespace spall {
namespace {

std::string known_unit(const std::string& word) {
  static const std::map<std::string, Names> spellings{{"year", {"year", "years", "yr", "yrs", "y", "a"}},
                                                      {"month", {"month", "months", "mo"}},
                                                      {"week", {"week", "weeks"}},
                                                      {"day", {"day", "days", "d"}},
                                                      {"hour", {"hour", "hours", "h", "hr", "hrs"}},
                                                      {"minute", {"minute", "minutes", "min"}},
                                                      {"second", {"second", "seconds", "s", "sec"}},
                                                      {"cycle", {"cycle", "cycles"}},
                                                      {"kilocycle", {"kilocycle", "kilocycles"}}};
  for (const auto& [unit, names] : spellings) {
    if (contains(names, word)) return unit;
  }
  return "";
}

std::string in_plural(const std::string& unit) {
  return unit.empty() || unit.ends_with('s') ? unit : unit + "s";
}

double days_in(const std::string& unit, const std::string& file) {
  const std::map<std::string, double> days{
      {"year", kDaysPerYear},        {"month", kDaysPerYear / kMonthsPerYear},
      {"week", kDaysPerWeek},        {"day", 1},
      {"hour", 1 / kHoursPerDay},    {"minute", 60 / kSecondsPerDay},
      {"second", 1 / kSecondsPerDay}};
  const auto found = days.find(known_unit(lowercase(unit)));
  if (found == days.end())
    refuse("{}: has dates or times, which need a `time_unit` of hour, day, week, month or year, not '{}'",
           file, excerpt(unit));
  return found->second;
}

Times from_numbers(Values values, const std::string& own_unit, const TimeOptions& options) {
  Times times{std::move(values), options.unit.empty() ? own_unit : options.unit};
  times.description = in_plural(times.unit);
  if (!own_unit.empty() && known_unit(lowercase(times.unit)) != own_unit) {
    warn(
        "the header says that the times are {}s, but `time_unit` calls the same numbers {}; it converts only "
        "dates",
        own_unit, excerpt(times.description));
  }
  if (options.origin_time.empty()) return times;

  const std::optional<double> zero = parse_number(options.origin_time);
  if (!zero)
    refuse("`origin_time`: the times are numbers, so it must be one too, got '{}'",
           excerpt(options.origin_time));
  times.zero = *zero;
  for (double& time : times.values) time -= times.zero;
  times.description += fmt::format("{}since {}", times.unit.empty() ? "" : " ", times.zero);
  return times;
}

Times from_hours(Values hours, const std::string& file, const TimeOptions& options) {
  const std::string unit = options.unit.empty() ? "hour" : options.unit;
  const double hours_per_unit = days_in(unit, file) * kHoursPerDay;
  for (double& time : hours) time /= hours_per_unit;
  note("{}: times such as 1:30:00 are read as {}", file, in_plural(unit));
  return from_numbers(std::move(hours), options.unit.empty() ? unit : "", options);
}

/// A spreadsheet counts days from 1900, so it shows the year 2005 as 1905-06-27, and an age of 5 as
/// 1900-01-05.
void warn_of_numbers_shown_as_dates(const Values& days, const std::string& file) {
  constexpr double kSpreadsheetsFirst = -25569;
  constexpr double kYear2100AsDate = kSpreadsheetsFirst + 2100;
  const auto is_other = [](double day) { return day < kSpreadsheetsFirst || day > kYear2100AsDate; };
  const auto is_given = [](double day) { return std::isfinite(day); };
  if (std::any_of(days.begin(), days.end(), is_other) || std::none_of(days.begin(), days.end(), is_given))
    return;
  warn(
      "{}: every date lies between 1900 and 1905, which is how a spreadsheet shows years or ages in cells "
      "that are formatted as dates; if so, the times are wrong until those cells are formatted as numbers",
      file);
}

Times from_dates(const DataTable& table, const std::vector<DateCell>& cells, const TimeOptions& options) {
  const std::string& unit = options.unit.empty() ? options.for_dates : options.unit;
  Times times{day_numbers(cells, table.file(), table.options().date_order), known_unit(lowercase(unit)),
              true};
  const double days = days_in(unit, table.file());
  warn_of_numbers_shown_as_dates(times.values, table.file());

  double start = std::accumulate(times.values.begin(), times.values.end(), kInfinity,
                                 [](double a, double b) { return std::fmin(a, b); });
  if (!options.origin_time.empty()) {
    const std::optional<DateParts> date = read_date(options.origin_time);
    const std::optional<double> day =
        date && date->month_first && !date->short_year ? day_number(*date, true) : std::nullopt;
    if (!day)
      refuse("`origin_time`: the times are dates, so give one such as 2008-06-15, got '{}'",
             excerpt(options.origin_time));
    start = *day;
  }
  for (double& time : times.values) time = (time - start) / days;
  if (std::isfinite(start)) times.description = fmt::format("{}s since {}", times.unit, date_text(start));
  note("{}: dates are read as {}s since {}", table.file(), times.unit,
       options.origin_time.empty() ? "the earliest" : date_text(start));
  return times;
}

/// Each with the same unit, as pandas writes whole days: "365 days". None for any other column.
std::optional<Times> from_numbers_with_unit(const DataTable& table, size_t column,
                                            const TimeOptions& options) {
  Values values(table.rows(), kUndefined);
  std::string unit;
  for (size_t row = 0; row < table.rows(); ++row) {
    if (table.is_missing(table.label(row, column))) continue;
    const std::optional<Extent> time = read_extent(table.label(row, column), table.decimal());
    if (time && unit.empty()) unit = known_unit(time->unit);
    if (!time || time->from != time->to || unit.empty() || known_unit(time->unit) != unit)
      return std::nullopt;
    values[row] = time->from;
  }
  if (unit.empty()) return std::nullopt;
  if (options.unit.empty() || !years_in(unit)) return from_numbers(std::move(values), unit, options);
  const double factor = days_in(unit, table.file()) / days_in(options.unit, table.file());
  for (double& value : values) value *= factor;
  return from_numbers(std::move(values), "", options);
}

std::string name_of_time(const DataTable& table, size_t column) {
  return table.has_header() ? std::string(without_unit(table.header(column)))
                            : std::string(table.cell(0, column));
}

/// A number, with its unit or a letter before it or after it.
std::optional<Extent> time_in_name(const DataTable& table, const std::string& name, bool any_prefix) {
  const size_t digit = name.find_first_of("0123456789");
  if (const auto number = table.try_number(name)) return Extent{*number, *number, ""};
  if (digit == std::string::npos) return std::nullopt;
  std::optional<Extent> time = read_extent(std::string_view(name).substr(digit), table.decimal());
  if (!time || time->from != time->to) return std::nullopt;
  if (digit == 0)
    return known_unit(time->unit).empty() || name.ends_with('A') || name.ends_with('D') ? std::nullopt : time;

  const std::string before = lowercase(name.substr(0, name.find_first_of(" _=.0123456789")));
  const bool is_prefix =
      digit <= before.size() + 3 &&
      name.substr(before.size(), digit - before.size()).find_first_not_of(" _=.") == std::string::npos;
  if (!is_prefix || !(any_prefix || (name.starts_with('X') ? before == "x" : contains(kTimeNames, before))))
    return std::nullopt;
  if (time->unit.empty()) time->unit = before;
  return time;
}

}  // namespace

Times read_times(const DataTable& table, size_t column, const TimeOptions& options) {
  if (table.has_durations(column)) return from_hours(table.label_numbers(column), table.file(), options);

  if (!table.is_numeric(column)) {
    if (auto times = from_numbers_with_unit(table, column, options)) return std::move(*times);
  }

  size_t first = 0;
  while (first + 1 < table.rows() && table.is_missing(first, column)) ++first;
  const std::string_view sample = table.cell(first, column);
  const bool says_date = table.bare_name(column) == "date" && options.unit != "day";
  const bool is_packed = has_packed_dates(table, column);
  if (says_date && !is_packed && table.try_number(sample).value_or(0) > 10'000) {
    refuse(
        "{}: the date '{}' looks like a spreadsheet's day number; write dates as 2024-03-31, or give "
        "`time_unit=day` if it counts days",
        table.place(first), excerpt(sample));
  }
  if (!is_packed && !table.has_dates(column) && std::count(sample.begin(), sample.end(), '/') < 2)
    return from_numbers(read_settings(table, column), known_unit(table.unit(column)), options);

  std::vector<DateCell> cells(table.rows());
  for (size_t row = 0; row < table.rows(); ++row) {
    const std::string_view text = table.label(row, column);
    table.check_calculated(text, row);
    cells[row] = {table.is_missing(text) ? "" : text, table.line(row)};
  }
  return from_dates(table, cells, options);
}

bool names_a_time(const DataTable& table, size_t column, bool any_prefix) {
  const std::string name = name_of_time(table, column);
  return looks_like_value(name) || time_in_name(table, name, any_prefix);
}

Times read_header_times(const DataTable& table, const Columns& columns, const TimeOptions& options) {
  const Names names = map_to_vector(columns, [&](size_t c) { return name_of_time(table, c); });
  const size_t line = table.header_line();
  if (!table.try_number(names[0]) && read_date(names[0]))
    return from_dates(table,
                      map_to_vector(names,
                                    [&](const std::string& name) {
                                      return DateCell{name, line};
                                    }),
                      options);

  const bool are_durations = read_duration(names.back()).has_value();
  Values values;
  std::set<std::string> units;
  for (size_t i = 0; i < names.size(); ++i) {
    const std::optional<double> hours = are_durations ? read_duration(names[i]) : std::nullopt;
    const std::optional<Extent> time =
        hours ? Extent{*hours, *hours, "h"} : time_in_name(table, names[i], true);
    if (!time)
      refuse("{}:{}: with a row for each unit, '{}' must be a time", table.file(), line, excerpt(names[i]));
    values.push_back(time->from);
    units.insert(known_unit(time->unit.empty() || !table.stated_unit(columns[i]).empty()
                                ? table.stated_unit(columns[i])
                                : time->unit));
  }
  units.erase("");
  if (units.size() > 1)
    refuse("{}:{}: the times are in both {}s and {}s; write them in one unit", table.file(), line,
           *units.begin(), *units.rbegin());
  // Failing the names, a cell above them or in the corner may say it, as "Age (months)" does.
  for (const std::string& label : {table.caption(columns[0]), table.header(0)}) {
    if (units.empty() && has_word(label, kTimeNames) && (label != table.header(0) || !table.is_numeric(0)))
      units.insert(known_unit(unit_in(label)));
    units.erase("");
  }
  if (are_durations) return from_hours(std::move(values), table.file(), options);
  return from_numbers(std::move(values), units.empty() ? "" : *units.begin(), options);
}

}  // namespace spall
