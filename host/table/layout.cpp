#include "host/table/layout.h"

#include "host/base/log.h"
#include "host/base/text.h"
#include "host/base/units.h"
#include "host/table/patterns.h"
#include "host/table/values.h"
#include "host/table/wide.h"

namespace spall {
namespace {

using Kind = Layout::Kind;

/// The steady share of a column, given two columns that may be the unit and the time.
double steady_share_by(const DataTable& table, size_t unit, size_t time, size_t value) {
  return steady_share(table, group_rows(table, {unit}).of_row, first_numbers(table, time), value);
}

/// Strictly; dates pass, since their order is not known yet.
bool cells_rise(const DataTable& table, size_t count, const std::function<std::string_view(size_t)>& cell) {
  double before = -kInfinity;
  for (size_t i = 0; i < count; ++i) {
    const auto value = table.try_number(cell(i));
    if (!value && looks_like_value(cell(i))) continue;
    if (!value || *value <= std::exchange(before, *value)) return false;
  }
  return true;
}

/// The most digits after the decimal mark in its first cells.
size_t decimals_of(const DataTable& table, size_t column) {
  constexpr size_t kTellingRows = 200;
  size_t most = 0;
  for (size_t row = 0; row < std::min(table.rows(), kTellingRows); ++row) {
    const std::string number = fmt::format("{:.12g}", table.try_number(table.cell(row, column)).value_or(0));
    if (const size_t mark = number.find('.'); mark != std::string::npos)
      most = std::max(most, number.size() - mark - 1);
  }
  return most;
}

class LayoutFinder {
 public:
  LayoutFinder(Roles& roles, const RecordOptions& options)
      : roles_(roles),
        table_(roles.table()),
        options_(options),
        time_options_{options.time_unit, options.date_unit, options.origin_time} {
    value_ = roles.take_named("value", options.value);
    for (const std::string& name : options.unit) roles.take_named("unit", name);
    time_ = roles.take_named("time", options.time);
  }

  Layout find() {
    const std::string& asked = options_.layout;
    if (asked == "rows" || (asked.empty() && !time_ && !value_ && has_times_across())) return by_rows();

    if (!time_) time_ = find_time();
    if (!time_) give_up("which column is the time");
    Layout layout{{}, read_times(table_, time_.value(), time_options_)};
    set_aside_row_numbers();
    if (!layout.times.description.empty()) roles_.set_unit("time", layout.times.description);

    const bool seeks_name = !value_ && asked != "columns";
    if (seeks_name) value_ = find_named_value();
    const bool seeks_units =
        asked != "columns" || !roles_.of("unit").empty() || has_repeats(table_, time_.value());
    layout.units = seeks_units ? find_units(roles_, {layout.times.values, "time", "unit", options_.also_units,
                                                     options_.origin.has_value()})
                               : group_rows(table_, {});

    if (seeks_name && value_) check_rivals(*value_, layout);

    const bool is_long = asked == "long" || (asked.empty() && !roles_.of("unit").empty());
    if (!value_ && is_long) value_ = roles_.take("value", only_changing_column(layout.units));
    layout.values = value_ ? Columns{*value_}
                           : take_unit_columns(roles_, layout.times.values, "unit", asked == "columns");
    if (layout.values.empty()) give_up_on_readings();
    if (layout.values.size() > 1) layout.kind = Kind::column_per_unit;
    return layout;
  }

 private:
  [[noreturn]] void give_up(std::string_view what) const {
    refuse(
        "{}: cannot tell {}, among {}; name the columns with `unit`, `time` and `value`, or give `layout` "
        "long, columns or rows",
        table_.file(), what, table_.column_list());
  }

  /// Cells such as "0.5 mm" keep a column from counting as numbers.
  [[noreturn]] void give_up_on_readings() const {
    for (const size_t c : roles_.free()) {
      if (!table_.is_numeric(c) && is_spoilt_value(table_.cell(table_.rows() - 1, c))) {
        refuse(
            "{}: '{}' in {} is not a number; if those are the readings, write their unit in the header alone",
            table_.place(table_.rows() - 1), excerpt(table_.cell(table_.rows() - 1, c)), table_.quoted(c));
      }
    }
    give_up("which column holds the readings");
  }

  /// Once the time is known to be another, a first column of whole numbers with no name is no unit.
  void set_aside_row_numbers() {
    const bool is_unnamed = table_.has_header() && contains(Names{"", "index"}, table_.header(0));
    if (is_unnamed && roles_.is_free(0) && table_.is_numeric(0) && !has_repeats(table_, 0) &&
        are_whole(first_numbers(table_, 0)))
      roles_.set_aside(0);
  }

  std::optional<size_t> find_time() {
    // A year of building is the same on all of a unit's rows.
    static const Names once{"built",        "build", "construction", "constructed", "installed",
                            "installation", "cast",  "opened",       "per"};
    const auto suits = [&](size_t c) {
      const bool is_whole_name = words_of(table_.header(c)).size() == 1;
      return is_whole_name || (table_.is_numeric(c) && !has_word(table_.header(c), once));
    };
    if (const auto named = roles_.find("time", "", kTimeNames, suits)) return named;

    Columns dated = roles_.free();
    std::erase_if(dated, [&](size_t c) {
      return !(table_.has_dates(c) || table_.has_durations(c)) || has_word(table_.header(c), once);
    });
    if (dated.size() == 1) return roles_.take("time", dated[0]);
    const std::optional<size_t> guessed = guess_time();
    return guessed ? std::optional(roles_.take("time", *guessed)) : std::nullopt;
  }

  /// With no telling names, the cells must tell.
  std::optional<size_t> guess_time() {
    const Columns rest = roles_.free();
    if (rest.empty()) return std::nullopt;
    const auto is_identifier = [&](size_t c) { return names_an_identifier(table_.header(c)); };
    const bool has_unit = !roles_.of("unit").empty();

    // Unit, time and reading, in that order.
    if (!has_unit && options_.layout != "columns" && rest.size() == (value_ ? 2 : 3) &&
        has_repeats(table_, rest[0])) {
      constexpr double kSteady = 0.7;
      const size_t value = value_.value_or(rest.back());
      const double share = steady_share_by(table_, rest[0], rest[1], value);
      const bool names_unit = is_identifier(rest[0]);
      // Under a named unit, the time is the one whose values the units share.
      if (names_unit && (!has_repeats(table_, rest[1]) || (!value_ && has_repeats(table_, value))))
        return std::nullopt;
      if (share < kSteady || (!names_unit && share < steady_share_by(table_, rest[1], rest[0], value)))
        return std::nullopt;
      roles_.take("unit", rest[0]);
      return rest[1];
    }
    const bool may_be_time =
        table_.is_numeric(rest[0]) && !is_identifier(rest[0]) && !has_repeats(table_, rest[0]);
    if (has_unit || !may_be_time || (rest.size() == 1 && !value_) || !looks_planned(rest))
      return std::nullopt;
    check_for_row_numbers(rest);
    return rest[0];
  }

  /// Rows that were picked from a larger table keep their numbers, which look like a schedule too.
  void check_for_row_numbers(const Columns& columns) const {
    if (!names_an_index(table_.header(columns[0])) || !are_whole(first_numbers(table_, columns[0]))) return;
    for (size_t i = 1; i < columns.size() && (i + 1 < columns.size() || value_); ++i) {
      const Columns from_here(columns.begin() + static_cast<std::ptrdiff_t>(i), columns.end());
      if (!table_.is_numeric(columns[i]) || !is_schedule(from_here)) continue;
      refuse("{}: {} may number the rows, and {} may be the time as well; choose with `time`", table_.file(),
             table_.quoted(columns[0]), table_.quoted(columns[i]));
    }
    if (!table_.header(columns[0]).empty() && !has_calendar_years(table_, columns[0])) {
      warn("{}: {} ({}) is taken for the time, though it may only number the rows; `time={}` confirms it",
           table_.file(), table_.quoted(columns[0]), some_labels(table_, columns[0]),
           as_argument(table_, columns[0]));
    }
  }

  /// Whether the first of the columns is evenly spaced, or rounder than the others.
  bool is_schedule(const Columns& columns) const {
    const size_t decimals = decimals_of(table_, columns[0]);
    const auto is_finer = [&](size_t c) { return decimals_of(table_, c) > decimals; };
    return is_evenly_spaced(first_numbers(table_, columns[0])) ||
           std::all_of(columns.begin() + 1, columns.end(), is_finer);
  }

  /// Whether the first of the columns is more like a schedule than like one more unit's readings.
  bool looks_planned(const Columns& columns) const {
    if (options_.layout == "columns" || is_schedule(columns)) return true;
    // Two columns with no names, or with unlike ones, are by custom the time and then the reading.
    const auto letters_of = [&](size_t c) {
      std::string name = table_.header(c);
      std::erase_if(name, is_ascii_digit);
      return name.size() > 1 ? name : "";
    };
    return columns.size() == 2 && (!table_.has_header() || letters_of(columns[0]) != letters_of(columns[1]));
  }

  /// A word such as "level" is in the names of conditions too, and "y" may be one unit of several.
  std::optional<size_t> find_named_value() {
    const Columns candidates = roles_.free_numbers();
    const bool is_long = has_repeats(table_, time_.value());
    const auto is_own = [&](size_t c) {
      return !names_a_limit(table_.header(c)) && (is_long || !names_a_summary(table_.header(c)));
    };
    const auto is_scattered = [&](size_t c) {
      return is_own(c) && !names_an_identifier(table_.header(c)) && !has_repeats(table_, c);
    };
    std::optional<bool> has_scattered;
    const auto suits = [&](size_t c) {
      if (table_.bare_name(c) == "y") return table_.header(c) == "y" || is_long;
      if (table_.bare_name(c) == "value") return true;
      if (!table_.is_numeric(c) || !is_own(c)) return false;
      if (words_of(table_.header(c)).size() == 1 || !has_repeats(table_, c)) return true;
      if (!has_scattered) has_scattered = std::any_of(candidates.begin(), candidates.end(), is_scattered);
      return !*has_scattered;
    };
    return roles_.find("value", "", kValueNames, suits);
  }

  /// A name is weak evidence beside another column that moves steadily with time, as readings do.
  void check_rivals(size_t value, const Layout& layout) const {
    constexpr double kSteady = 0.9;
    if (table_.bare_name(value) == "value") return;
    const auto steadiness = [&](size_t c) {
      return steady_share(table_, layout.units.of_row, layout.times.values, c);
    };
    for (const size_t c : roles_.free_numbers()) {
      const std::string& name = table_.header(c);
      if (has_word(name, kTimeNames) || names_a_code(name) || names_a_summary(name) ||
          has_word(name, kStatusNames))
        continue;
      if (is_constant_within(table_, c, layout.units) || steadiness(c) < kSteady) continue;
      if (steadiness(value) < kSteady || (has_repeats(table_, value) && !has_repeats(table_, c)))
        refuse("{}: both {} and {} could hold the readings; choose with `value`", table_.file(),
               table_.quoted(value), table_.quoted(c));
      warn("{}: {} is taken for the readings by its name, though {} changes steadily too; `value` chooses",
           table_.file(), table_.quoted(value), table_.quoted(c));
    }
  }

  size_t only_changing_column(const Units& units) {
    Columns changing = roles_.free_numbers();
    if (changing.size() > 1)
      std::erase_if(changing, [&](size_t c) {
        return names_an_identifier(table_.header(c)) || is_constant_within(table_, c, units);
      });
    if (changing.size() != 1) give_up_on_readings();
    return changing[0];
  }

  Columns timed_columns(bool any_prefix = false) const {
    Columns columns = roles_.free();
    std::erase_if(columns, [&](size_t c) { return !names_a_time(table_, c, any_prefix); });
    return columns;
  }

  bool has_times_across() const {
    const Columns timed = timed_columns();
    if (timed.size() < 2) return false;
    if (table_.has_header()) return header_has_times(timed);

    if (timed.size() < 3 ||
        !cells_rise(table_, timed.size(), [&](size_t i) { return table_.cell(0, timed[i]); }))
      return false;
    if (table_.columns() == 3 && has_repeats(table_, 1)) return false;
    refuse_if_times_run_down();
    return true;
  }

  /// Units may be numbered too, as in "time, 1, 2, 3".
  bool header_has_times(const Columns& timed) const {
    Columns others = roles_.free();
    std::erase_if(others, [&](size_t c) { return names_a_time(table_, c); });
    const auto names_rows = [&](size_t c) {
      return (names_an_identifier(table_.header(c)) || !table_.is_numeric(c)) && !has_repeats(table_, c);
    };
    const auto is_time = [&](size_t c) {
      return has_word(table_.header(c), kTimeNames) || table_.has_dates(c);
    };
    const auto time = std::find_if(others.begin(), others.end(), is_time);
    const auto unit = std::find_if(others.begin(), others.end(), names_rows);
    if (time != others.end()) return unit < time && names_an_identifier(table_.header(*unit));

    // R names columns X1, X2 and so on where they have no names.
    const bool are_numbers = looks_like_value(table_.name_without_unit(timed[0]));
    if (!are_numbers && table_.header(timed[0]) == "X1") return false;
    const auto is_identifier = [&](size_t c) { return names_an_identifier(table_.header(c)); };
    if (!roles_.of("unit").empty() || unit != others.end() ||
        std::any_of(others.begin(), others.end(), is_identifier))
      return true;
    const bool are_years =
        table_.try_number(table_.name_without_unit(timed[0])).value_or(0) > 1000 && !roles_.is_free(0);
    if (!are_years && timed[0] > 0) refuse_if_times_run_down();
    return true;
  }

  void refuse_if_times_run_down() const {
    if (cells_rise(table_, table_.rows(), [&](size_t row) { return table_.cell(row, 0); }))
      give_up("whether the times run across the first row or down the first column");
  }

  Layout by_rows() {
    Layout layout{{Kind::row_per_unit, {}, timed_columns()}, {}};
    if (layout.values.empty()) layout.values = timed_columns(true);
    if (layout.values.empty()) give_up("which columns are times");
    for (const size_t c : layout.values) roles_.take("value", c);
    layout.times = read_header_times(table_, layout.values, time_options_);
    layout.units = name_rows(roles_, "unit");
    const std::string& unit = layout.times.description;
    roles_.set_layout(
        fmt::format("a row for each unit, under its times ({})", unit.empty() ? "no unit stated" : unit));
    if (!known_unit_of_readings(layout.values[0])) roles_.set_unit("value", "");
    return layout;
  }

  /// In "250 (h)" the unit is that of the time.
  bool known_unit_of_readings(size_t column) const {
    return !table_.stated_unit(column).empty() && !years_in(table_.stated_unit(column));
  }

  Roles& roles_;
  const DataTable& table_;
  const RecordOptions& options_;
  TimeOptions time_options_;
  std::optional<size_t> value_, time_;
};

}  // namespace

Layout find_layout(Roles& roles, const RecordOptions& options) { return LayoutFinder(roles, options).find(); }

Units name_rows(Roles& roles, std::string_view noun) {
  const DataTable& table = roles.table();
  const auto all_columns = [&] {
    Columns columns = roles.of("unit");
    for (const size_t c : roles.of("group")) columns.push_back(c);
    return columns;
  };
  // Identifiers, and failing those the first column, until no two rows are alike.
  const auto is_settled = [&] {
    return !roles.of("unit").empty() && group_rows(table, all_columns()).names.size() == table.rows();
  };
  if (roles.of("unit").empty()) {
    for (const size_t c : roles.free()) {
      if (names_an_identifier(table.header(c)) && !is_settled()) roles.take("unit", c);
    }
    if (roles.of("unit").empty() && roles.is_free(0)) roles.take("unit", 0);
  }

  Units units = group_rows(table, all_columns());
  if (roles.of("unit").empty()) {
    units.names.clear();
    for (size_t row = 0; row < table.rows(); ++row)
      units.names.push_back(std::to_string(row + (table.has_header() ? 1 : 0)));
    std::iota(units.of_row.begin(), units.of_row.end(), 0);
  }
  for (size_t row = table.has_header() ? 0 : 1; row < table.rows(); ++row) {
    if (units.names[units.of_row[row]].empty())
      refuse("{}: the cell in {} is empty; name the {} on every row", table.place(row),
             table.quoted(roles.of("unit").at(0)), noun);
  }
  return units;
}

}  // namespace spall
