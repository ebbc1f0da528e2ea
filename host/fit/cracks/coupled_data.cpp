#include "host/fit/cracks/coupled_data.h"

#include "host/base/log.h"
#include "host/base/text.h"
#include "host/base/units.h"
#include "host/table/layout.h"
#include "host/table/patterns.h"

namespace spall {
namespace {

struct Inspection {
  std::array<double, 2> levels{kUndefined, kUndefined};
  std::optional<bool> is_protected;
  size_t line = 0;

  bool complete() const { return !std::isnan(levels[0] + levels[1]); }
};
using History = std::map<double, Inspection>;

bool read_flag(const DataTable& table, size_t row, size_t column) {
  const std::string text = lowercase(table.cell(row, column));
  if (contains(Names{"yes", "y", "true", "on", "x"}, text) || table.try_number(text) == 1) return true;
  if (contains(Names{"no", "n", "false", "off", ""}, text) || table.try_number(text) == 0) return false;
  refuse("{}: '{}' in '{}' must be 1 or 0, yes or no", table.place(row), excerpt(text), table.name(column));
}

struct CoupledRoles {
  size_t time;
  std::array<size_t, 2> indicators;
  std::optional<size_t> protection;
};

CoupledRoles find_columns(Roles& roles, const CoupledColumns& columns) {
  const DataTable& table = roles.table();
  // With no header, they are in the order of the manual.
  const bool by_place = !table.has_header() && table.columns() >= 4;
  const auto find = [&](const std::string& role, const std::string& given, const Names& usual, size_t place) {
    const auto holds_numbers = [&](size_t c) {
      return table.is_numeric(c) || role == "protection" || role == "time";
    };
    const bool is_placed = by_place && given.empty() && place < table.columns() && !table.is_ignored(place);
    return is_placed ? std::optional(roles.take(role, place)) : roles.find(role, given, usual, holds_numbers);
  };
  for (const std::string& name : columns.unit) roles.take_named("unit", name);
  if (by_place && columns.unit.empty()) roles.take("unit", 0);
  // Beside a width, a column "crack" may number the cracks.
  const auto numbers_cracks = [&](size_t c) {
    return is_named_as(table.header(c), {"crack"}) && has_repeats(table, c) &&
           are_whole(first_numbers(table, c));
  };
  const Columns free = roles.free();
  std::optional<size_t> crack;
  if (std::any_of(free.begin(), free.end(), numbers_cracks))
    crack = find("crack", columns.crack, {"width"}, 2);
  if (!crack) crack = find("crack", columns.crack, {"crack", "width"}, 2);
  const auto current = find("current", columns.current, {"current", "icorr"}, 3);
  const auto time = find("time", columns.time, kTimeNames, 1);
  const auto protection = find("protection", columns.protection, {"protected", "protection"}, 4);
  if (!crack || !current || !time) {
    refuse(
        "{}: needs the columns unit, time, crack and current, and has {}; name them with `unit`, `time`, "
        "`crack` and `current`",
        table.file(), table.column_list());
  }
  return {*time, {*crack, *current}, protection};
}

/// Inspections that were skipped altogether are missing readings too.
void fill_gaps(History& history, double step) {
  const Values times = map_to_vector(history, [](const auto& entry) { return entry.first; });
  for (size_t i = 1; i < times.size(); ++i) {
    const double steps = (times[i] - times[i - 1]) / step;
    if (std::abs(steps - std::round(steps)) > 0.1 || steps > 50) continue;
    for (int k = 1; k < std::round(steps); ++k)
      history[std::lerp(times[i - 1], times[i], k / std::round(steps))];
  }
}

double usual_span(const std::map<std::string, History>& histories) {
  Values spans;
  for (const auto& [name, history] : histories) {
    for (auto it = history.begin(); it != history.end() && std::next(it) != history.end(); ++it)
      spans.push_back(std::next(it)->first - it->first);
  }
  std::sort(spans.begin(), spans.end());
  if (spans.empty()) return 0;
  // Only a span that many intervals share is a schedule from which inspections can be missing.
  const double usual = spans[spans.size() / 4];
  const auto alike = std::count_if(spans.begin(), spans.end(),
                                   [&](double span) { return std::abs(span / usual - 1) < 0.1; });
  return 5 * alike >= 2 * std::ssize(spans) ? tidy(usual) : 0;
}

void add_unit(CoupledData& data, History history, size_t& trimmed) {
  for (; !history.empty() && !history.begin()->second.complete(); ++trimmed) history.erase(history.begin());
  for (; !history.empty() && !history.rbegin()->second.complete(); ++trimmed)
    history.erase(std::prev(history.end()));
  if (history.size() < 2) return;
  if (data.step > 0) fill_gaps(history, data.step);
  const size_t first = data.intervals.size();
  bool is_protected = false;
  for (auto it = history.begin(); std::next(it) != history.end(); ++it) {
    is_protected = it->second.is_protected.value_or(is_protected);
    data.intervals.push_back({data.units,
                              it->first,
                              std::next(it)->first - it->first,
                              is_protected,
                              {},
                              std::next(it)->second.line});
  }
  for (size_t k = 0; k < 2; ++k) {
    const Values levels = map_to_vector(history, [&](const auto& entry) { return entry.second.levels[k]; });
    data.missing += static_cast<size_t>(
        std::count_if(levels.begin(), levels.end(), [](double level) { return std::isnan(level); }));
    set_rises(std::span(data.intervals).subspan(first), k, levels, data.resolution[k].value());
  }
  ++data.units;
}

}  // namespace

bool CoupledData::is_observed(size_t i) const {
  const auto ends_unseen = [&](size_t j) {
    return intervals[j].rise[0].end_missing || intervals[j].rise[1].end_missing;
  };
  return !ends_unseen(i) && (starts_unit(i) || !ends_unseen(i - 1));
}

void set_rises(std::span<CoupledInterval> intervals, size_t indicator, const Values& levels,
               const Resolution& resolution) {
  for (size_t from = 0, to = 1; to < levels.size(); ++to) {
    if (std::isnan(levels[to])) continue;
    const double total = levels[to] - levels[from];
    const double least = resolution.at(levels[from]);
    const double each = total / static_cast<double>(to - from);
    for (size_t i = from; i < to; ++i) {
      intervals[i].rise[indicator] = {levels[from] + each * static_cast<double>(i - from), each,
                                      std::log(each), total < 0.999 * least ? least : 0, i + 1 < to};
    }
    from = to;
  }
}

CoupledData read_coupled(const DataTable& table, const CoupledColumns& columns) {
  Roles roles(table);
  const CoupledRoles found = find_columns(roles, columns);
  Layout layout{{}, read_times(table, found.time, {columns.time_unit, "year", columns.origin_time})};
  if (!layout.times.description.empty()) roles.set_unit("time", layout.times.description);
  layout.units = find_units(roles, {layout.times.values});
  check_left_over(roles, layout.units);

  CoupledData data{table.file(), layout.times.unit, {}, 0, 0, 0, {}, {}, {}, roles.source()};
  if (const std::string unit = data.source.unit_of("crack"); millimetres_in(unit).value_or(1) != 1)
    warn(
        "{}: the widths are in {} and not in mm, so the estimates are too; give the job's widths and its "
        "limit in {}",
        table.file(), unit, unit);
  std::map<std::string, History> histories;
  for (size_t row = 0; row < table.rows(); ++row) {
    const double time = layout.times.values[row];
    if (std::isnan(time)) continue;
    Inspection& inspection = histories[layout.units.names[layout.units.of_row[row]]][time];
    inspection.line = table.line(row);
    if (found.protection) inspection.is_protected = read_flag(table, row, *found.protection);
  }
  for (size_t k = 0; k < 2; ++k) {
    layout.values = {found.indicators[k]};
    Records records =
        read_records(roles, layout,
                     {.origin = columns.origin, .origin_time = columns.origin_time, .imputes_missing = true});
    for (std::string& warning : treat_decreases(records, columns.readings.decreases))
      data.warnings.push_back(std::move(warning));
    const Resolution& resolution = data.resolution[k].emplace(records, columns.readings.resolution);
    const std::vector<Increment> increments = increments_of(records, resolution);
    const auto censored = static_cast<size_t>(
        std::count_if(increments.begin(), increments.end(), std::mem_fn(&Increment::censored)));
    if (censored == increments.size() && censored > 0)
      refuse("{}: the readings of '{}' are constant, so there is nothing to fit", table.file(),
             records.value_name);
    if (censored > 0)
      data.remarks.push_back(
          fmt::format("{}: {}", records.value_name, resolution.report(censored, increments.size())));
    for (const UnitRecord& record : records.units) {
      for (const Reading& reading : record.readings) {
        if (reading.value < 0)
          refuse("{}:{}: '{}' cannot be negative, got {}", table.file(), reading.line, records.value_name,
                 reading.value);
        histories[record.name][reading.time].levels[k] = reading.value;
      }
    }
  }

  data.step = usual_span(histories);
  size_t trimmed = 0;
  for (const auto& [name, history] : histories) add_unit(data, history, trimmed);
  if (trimmed > 0)
    data.remarks.push_back(fmt::format("Left out {} before a unit's first complete one or after its last.",
                                       counted(trimmed, "incomplete inspection")));
  if (data.intervals.size() < 8)
    refuse("{}: too few readings: nine parameters need at least 8 intervals, and there are {}", table.file(),
           data.intervals.size());
  return data;
}

}  // namespace spall
