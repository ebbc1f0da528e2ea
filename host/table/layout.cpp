#include "host/table/layout.h"

#include <unordered_map>

#include "host/base/log.h"
#include "host/base/text.h"
#include "host/table/values.h"

namespace spall {

const Names kValueNames{"value",       "level", "reading", "measure", "measurement",
                        "degradation", "loss",  "width",   "y"};

namespace {

using Kind = Layout::Kind;

bool has_repeats(const DataTable& table, size_t column) {
  std::set<std::string_view> seen;
  size_t repeats = 0;
  for (size_t row = 0; row < std::min<size_t>(table.rows(), 100'000); ++row)
    repeats += seen.insert(table.cell(row, column)).second ? 0 : 1;
  return 3 * repeats >= std::min<size_t>(table.rows(), 100'000);
}

/// The share of steps in `time`, within each `unit`, over which the value rises.
double rising_share(const DataTable& table, size_t unit, size_t time, size_t value) {
  std::map<std::pair<std::string_view, double>, double> ordered;
  for (size_t row = 0; row < std::min<size_t>(table.rows(), 100'000); ++row) {
    const auto when = table.try_number(table.cell(row, time));
    const auto reading = table.try_number(table.cell(row, value));
    if (when && reading) ordered[{table.cell(row, unit), *when}] = *reading;
  }
  double steps = 0;
  double rises = 0;
  for (auto it = ordered.begin(); it != ordered.end() && std::next(it) != ordered.end(); ++it) {
    if (it->first.first != std::next(it)->first.first) continue;
    ++steps;
    rises += std::next(it)->second >= it->second ? 1 : 0;
  }
  return steps > 0 ? rises / steps : 0;
}

class LayoutFinder {
 public:
  LayoutFinder(const DataTable& table, const RecordOptions& options, std::vector<size_t> reserved)
      : table_(table), options_(options), taken_(std::move(reserved)) {
    if (!options.value.empty()) value_ = take(table.column(options.value, "value"));
    if (!options.unit.empty()) layout_.unit = take(table.column(options.unit, "unit"));
    layout_.time = take(table.find(options.time, "time", kTimeNames, taken_));
    if (!layout_.unit && options.layout != "columns") layout_.unit = take(find_unit());
  }

  Layout find() {
    const std::string& asked = options_.layout;
    if (asked == "rows" || (asked.empty() && !layout_.time && !value_ && has_times_across()))
      return by_rows();
    const std::vector<size_t> rest = free_columns(false);
    if (!layout_.time && !rest.empty()) guess_time(rest);
    if (!layout_.time) give_up("which column is the time");
    if (!layout_.unit && asked != "columns" && has_repeats(table_, *layout_.time)) {
      const std::vector<size_t> left = free_columns(false);
      if (left.size() == (value_ ? 1 : 2) && has_repeats(table_, left[0])) layout_.unit = take(left[0]);
    }
    if (!value_ && asked != "columns") value_ = find_value();
    layout_.kind = value_ || layout_.unit || asked == "long" ? Kind::long_form : Kind::column_per_unit;
    layout_.values = value_ ? std::vector{*value_} : free_columns(true);
    if (layout_.values.empty() || (layout_.kind == Kind::long_form && layout_.values.size() > 1))
      give_up("which column holds the readings");
    if (layout_.values.size() == 1) layout_.kind = Kind::long_form;
    if (layout_.kind == Kind::column_per_unit)
      note("{}: read as the times in '{}' and a column for each of {} units", table_.file(),
           table_.name(*layout_.time), layout_.values.size());
    return layout_;
  }

 private:
  [[noreturn]] void give_up(std::string_view what) const {
    refuse(
        "{}: cannot tell {}, among {}; name the columns with `unit`, `time` and `value`, or give `layout` "
        "long, columns or rows",
        table_.file(), what, table_.column_list());
  }

  std::optional<size_t> take(std::optional<size_t> column) {
    if (column) taken_.push_back(*column);
    return column;
  }

  /// Beside unique times, a column such as "specimen A" holds readings, not names.
  std::optional<size_t> find_unit() const {
    auto found = table_.find("", "unit", kUnitNames, taken_);
    if (!found) found = table_.find("", "unit", options_.also_units, taken_);
    const bool plain = found && contains(kUnitNames, table_.bare_name(*found));
    return found && (plain || !layout_.time || has_repeats(table_, *found)) ? found : std::nullopt;
  }

  std::vector<size_t> free_columns(bool numeric) const {
    std::vector<size_t> columns;
    for (size_t c = 0; c < table_.columns(); ++c) {
      if (!contains(taken_, c) && (!numeric || table_.is_numeric(c))) columns.push_back(c);
    }
    return columns;
  }

  std::optional<size_t> find_value() const {
    if (const auto named = table_.find("", "value", kValueNames, taken_)) return named;
    std::vector<size_t> changing = free_columns(true);
    if (layout_.unit && changing.size() > 1)
      std::erase_if(changing, [&](size_t c) { return is_constant_within(table_, c, layout_.unit); });
    return layout_.unit && changing.size() == 1 ? std::optional(changing[0]) : std::nullopt;
  }

  bool rises(size_t count, const std::function<std::string_view(size_t)>& cell) const {
    double before = -kInfinity;
    for (size_t i = 0; i < count; ++i) {
      if (read_date(cell(i)) && !table_.try_number(cell(i))) continue;
      const auto value = table_.try_number(cell(i));
      if (!value || *value <= std::exchange(before, *value)) return false;
    }
    return true;
  }

  std::vector<size_t> timed_columns() const {
    std::vector<size_t> columns = free_columns(false);
    std::erase_if(columns, [&](size_t c) {
      return !looks_like_value(table_.has_header() ? table_.name_without_unit(c) : table_.cell(0, c));
    });
    return columns;
  }

  bool has_times_across() const {
    const std::vector<size_t> timed = timed_columns();
    if (timed.size() < 2) return false;
    if (table_.has_header() && layout_.unit) return true;
    if (!table_.has_header() &&
        (timed.size() < 3 || !rises(timed.size(), [&](size_t i) { return table_.cell(0, timed[i]); })))
      return false;
    if (table_.columns() == 3 && has_repeats(table_, 1)) return false;
    if (rises(table_.rows(), [&](size_t row) { return table_.cell(row, 0); }))
      give_up("whether the times run across the first row or down the first column");
    return true;
  }

  Layout by_rows() {
    layout_.kind = Kind::row_per_unit;
    layout_.values = timed_columns();
    if (layout_.values.empty()) give_up("which columns are times");
    if (!layout_.unit && layout_.values[0] > 0 && !contains(taken_, size_t{0})) layout_.unit = 0;
    note("{}: read as the times in the first row and a row for each unit", table_.file());
    return layout_;
  }

  /// With no telling names: unit, time, value if the first column repeats; else time first.
  void guess_time(const std::vector<size_t>& rest) {
    if (!layout_.unit && options_.layout != "columns" && rest.size() == (value_ ? 2 : 3) &&
        has_repeats(table_, rest[0])) {
      const size_t value = value_.value_or(rest.back());
      const bool dated = read_date(table_.cell(0, rest[1])) && !table_.try_number(table_.cell(0, rest[1]));
      const double share = dated ? 1 : rising_share(table_, rest[0], rest[1], value);
      if (share < 0.7 || share < rising_share(table_, rest[1], rest[0], value)) return;
      layout_.unit = take(rest[0]);
      layout_.time = take(rest[1]);
      note("{}: read '{}' as the unit, '{}' as the time and '{}' as the reading", table_.file(),
           table_.name(rest[0]), table_.name(rest[1]), table_.name(value));
    } else if (!layout_.unit && table_.is_numeric(rest[0]) && !has_repeats(table_, rest[0]) &&
               (rest.size() > 1 || value_)) {
      layout_.time = take(rest[0]);
    }
  }

  const DataTable& table_;
  const RecordOptions& options_;
  std::vector<size_t> taken_;
  Layout layout_;
  std::optional<size_t> value_;
};

}  // namespace

bool is_constant_within(const DataTable& table, size_t column, std::optional<size_t> unit) {
  std::unordered_map<std::string_view, std::string_view> first;
  for (size_t row = 0; row < table.rows(); ++row) {
    const std::string_view text = table.cell(row, column);
    if (first.try_emplace(unit ? table.cell(row, *unit) : "", text).first->second != text) return false;
  }
  return true;
}

Layout find_layout(const DataTable& table, const RecordOptions& options, std::vector<size_t> reserved) {
  return LayoutFinder(table, options, std::move(reserved)).find();
}

}  // namespace spall
