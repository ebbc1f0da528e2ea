#include "host/table/records.h"

#include <unordered_map>

#include "host/base/log.h"
#include "host/base/text.h"
#include "host/table/layout.h"
#include "host/table/times.h"

namespace spall {
namespace {

class RecordReader {
  using Kind = Layout::Kind;

 public:
  RecordReader(const DataTable& table, const RecordOptions& options) : table_(table), options_(options) {
    for (const auto& name : options.conditions)
      conditions_.push_back(table.column(name, options.conditions_option));
    for (const auto& name : options.group) groups_.push_back(table.column(name, "group"));
    std::vector<size_t> reserved = conditions_;
    reserved.insert(reserved.end(), groups_.begin(), groups_.end());
    for (const size_t c : table.filtered()) {
      if (!contains(kUnitNames, table.bare_name(c))) reserved.push_back(c);
    }
    // A column may sort units into groups and name them too.
    std::erase_if(reserved, [&](size_t c) { return table.bare_name(c) == "unit"; });
    layout_ = find_layout(table, options, reserved);
    records_.condition_names = options.conditions;
    if (options.find_conditions && conditions_.empty() && layout_.unit) find_conditions();
  }

  Records read() {
    const bool across = layout_.kind == Kind::row_per_unit;
    const TimeUnits units{options_.time_unit, options_.date_unit};
    const Times times = across ? read_header_times(table_, layout_.values, units)
                               : read_times(table_, layout_.time.value(), units);
    records_.file = table_.file();
    records_.value_name =
        layout_.kind == Kind::long_form && table_.has_header() ? table_.name(layout_.values[0]) : "value";
    records_.time_unit = times.unit;
    records_.from_dates = times.from_dates;
    for (size_t row = across && !table_.has_header() ? 1 : 0; row < table_.rows(); ++row) {
      for (size_t i = 0; i < layout_.values.size(); ++i)
        add(row, layout_.values[i], times.values[across ? i : row]);
    }
    if (missing_ > 0)
      note("{}: skipped {} (the first on line {})", table_.file(), counted(missing_, "missing reading"),
           first_missing_);
    if (records_.units.empty()) refuse("{}: has no readings", table_.file());
    for (UnitRecord& unit : records_.units) {
      order_readings(unit, table_.file());
      if (options_.origin) add_origin(unit);
    }
    return std::move(records_);
  }

 private:
  void find_conditions() {
    for (size_t c = 0; c < table_.columns(); ++c) {
      if (c == layout_.unit || c == layout_.time || contains(layout_.values, c) || !table_.is_numeric(c))
        continue;
      if (!is_constant_within(table_, c, layout_.unit) || is_constant_within(table_, c, std::nullopt))
        continue;
      conditions_.push_back(c);
      records_.condition_names.push_back(table_.name_without_unit(c));
    }
    if (!conditions_.empty())
      note("{}: taking {} as conditions", table_.file(), join(records_.condition_names));
  }

  UnitRecord& unit_of(size_t row, size_t column) {
    std::string name = "1";
    if (layout_.kind == Kind::column_per_unit) {
      name = table_.name(column);
    } else if (layout_.unit) {
      if (table_.cell(row, *layout_.unit).empty())
        refuse("{}: the cell in '{}' is empty; name the unit on every row", table_.place(row),
               table_.name(*layout_.unit));
      name = table_.cell(row, *layout_.unit);
    } else if (layout_.kind == Kind::row_per_unit) {
      name = std::to_string(row + (table_.has_header() ? 1 : 0));
    }
    const std::string group =
        join(map_to_vector(groups_, [&](size_t c) { return std::string(table_.cell(row, c)); }));
    // Units of different groups may share a name, and so may columns.
    const std::string key = layout_.kind == Kind::column_per_unit ? std::to_string(column) : name;
    const auto [entry, is_new] = index_.try_emplace(key + '\0' + group, records_.units.size());
    if (is_new) records_.units.push_back({name, group, {}});
    return records_.units[entry->second];
  }

  void add(size_t row, size_t column, double time) {
    const double value = table_.number(row, column);
    if (std::isnan(value)) {
      if (missing_++ == 0) first_missing_ = table_.line(row);
      return;
    }
    if (std::isnan(time)) refuse("{}: a reading has no time", table_.place(row));
    const Values conditions = map_to_vector(conditions_, [&](size_t c) {
      if (table_.is_missing(row, c))
        refuse("{}: the condition '{}' is missing", table_.place(row), table_.name(c));
      return table_.number(row, c);
    });
    unit_of(row, column).readings.push_back({time, value, table_.line(row), conditions});
  }

  void add_origin(UnitRecord& unit) const {
    const Reading& first = unit.readings[0];
    if (first.time == 0 && first.value == options_.origin) return;
    if (first.time <= 0) {
      refuse("{}:{}: `origin` adds a reading at time 0, but unit {} has one at time {}{}", table_.file(),
             first.line, excerpt(unit.name), first.time,
             records_.from_dates ? "; with dates, add rows for the start instead" : "");
    }
    unit.readings.insert(unit.readings.begin(), Reading{0, options_.origin.value(), 0, first.conditions});
  }

  const DataTable& table_;
  const RecordOptions& options_;
  std::vector<size_t> conditions_, groups_;
  Layout layout_;
  Records records_;
  std::unordered_map<std::string, size_t> index_;
  size_t missing_ = 0, first_missing_ = 0;
};

size_t only_value_column(const DataTable& table) {
  if (const auto named = table.find("", "value", {"value"})) return *named;
  std::vector<size_t> numeric;
  for (size_t c = 0; c < table.columns(); ++c) {
    if (table.columns() == 1 || (table.is_numeric(c) && !contains(table.filtered(), c))) numeric.push_back(c);
  }
  // Beside the values there is often a count of rows, and a year or a date.
  const auto counts_up = [&](size_t c) {
    for (size_t row = 1; row < table.rows(); ++row) {
      if (table.try_number(table.cell(row, c)).value_or(kUndefined) -
              table.try_number(table.cell(row - 1, c)).value_or(kUndefined) !=
          1)
        return false;
    }
    return table.rows() > 2;
  };
  if (numeric.size() > 1)
    std::erase_if(numeric,
                  [&](size_t c) { return counts_up(c) || contains(kUnitNames, table.bare_name(c)); });
  if (numeric.size() > 1)
    std::erase_if(numeric, [&](size_t c) { return contains(kTimeNames, table.bare_name(c)); });
  const bool only_years =
      numeric.size() == 1 && counts_up(numeric[0]) && contains(kTimeNames, table.bare_name(numeric[0]));
  if (numeric.size() != 1 || only_years)
    refuse("{}: cannot tell which column holds the values, among {}; name it with `value`", table.file(),
           table.column_list());
  return numeric[0];
}

}  // namespace

Records read_records(const DataTable& table, const RecordOptions& options) {
  return RecordReader(table, options).read();
}

void order_readings(UnitRecord& unit, const std::string& file) {
  auto& readings = unit.readings;
  std::stable_sort(readings.begin(), readings.end(),
                   [](const Reading& a, const Reading& b) { return a.time < b.time; });
  const auto twin = std::adjacent_find(readings.begin(), readings.end(),
                                       [](const Reading& a, const Reading& b) { return a.time == b.time; });
  if (twin == readings.end()) return;
  refuse(
      "{}:{}: duplicate time: unit {} has a reading at time {:g} on line {} too; keep one, or tell the units "
      "apart with `unit`",
      file, std::next(twin)->line, excerpt(unit.name), twin->time, twin->line);
}

double common_spacing(const Records& records, bool gaps, std::string_view purpose) {
  Values spans;
  for (const UnitRecord& unit : records.units) {
    for (size_t i = 1; i < unit.readings.size(); ++i)
      spans.push_back(unit.readings[i].time - unit.readings[i - 1].time);
  }
  if (spans.empty()) refuse("{}: too few readings: no unit has more than one", records.file);
  std::sort(spans.begin(), spans.end());
  const double usual = spans[spans.size() / 4];
  const double slack = records.from_dates ? 0.11 : 0.02;  // months differ by a tenth
  double total = 0;
  double steps = 0;
  for (const UnitRecord& unit : records.units) {
    for (size_t i = 1; i < unit.readings.size(); ++i) {
      const double span = unit.readings[i].time - unit.readings[i - 1].time;
      const double whole = gaps ? std::max(1.0, std::round(span / usual)) : 1;
      if (std::abs(span / usual - whole) > slack * std::min(whole, 3.0)) {
        refuse(
            "{}:{}: uneven spacing: {} needs evenly spaced readings, but unit {} has {:.4g} between times "
            "{:g} and {:g} where {:.4g} is usual",
            records.file, unit.readings[i].line, purpose, excerpt(unit.name), span, unit.readings[i - 1].time,
            unit.readings[i].time, usual);
      }
      total += span;
      steps += whole;
    }
  }
  const double spacing = total / steps;
  return records.from_dates && std::abs(spacing - std::round(spacing)) < 0.02 * spacing ? std::round(spacing)
                                                                                        : tidy(spacing);
}

Column read_column(const DataTable& table, const std::string& wanted) {
  const size_t c = wanted.empty() ? only_value_column(table) : table.column(wanted, "value");
  Column column{table.file(), table.has_header() ? table.name(c) : "value", {}, {}};
  Names missing;
  for (size_t row = 0; row < table.rows(); ++row) {
    const double value = table.number(row, c);
    if (std::isnan(value)) {
      missing.push_back(std::to_string(table.line(row)));
    } else {
      column.values.push_back(value);
      column.lines.push_back(table.line(row));
    }
  }
  if (!missing.empty())
    note("{}: skipped {} (line {})", table.file(), counted(missing.size(), "missing value"),
         first_few(missing));
  return column;
}

}  // namespace spall
