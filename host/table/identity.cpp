#include "host/table/identity.h"

#include <unordered_map>

#include "host/base/log.h"
#include "host/base/text.h"
#include "host/table/patterns.h"

namespace spall {
namespace {

/// Each unit parted further by the labels of a column.
Units refined(const DataTable& table, const Units& units, size_t column) {
  std::unordered_map<std::string_view, std::uint32_t> by_cell;
  std::unordered_map<std::string, std::uint32_t> by_name;
  std::unordered_map<uint64_t, std::uint32_t> by_pair;
  Units result{std::vector<std::uint32_t>(table.rows()), {}};
  for (size_t row = 0; row < table.rows(); ++row) {
    const std::string_view label = table.label(row, column);
    const std::uint32_t outer = units.of_row[row];
    if (row > 0 && outer == units.of_row[row - 1] && label == table.label(row - 1, column)) {
      result.of_row[row] = result.of_row[row - 1];
      continue;
    }
    const auto [cell, is_new_cell] = by_cell.try_emplace(label);
    if (is_new_cell) cell->second = by_name.try_emplace(plain_name(label), by_name.size()).first->second;
    const auto [pair, is_new] =
        by_pair.try_emplace(uint64_t{outer} << 32 | cell->second, result.names.size());
    if (is_new)
      result.names.push_back(units.names[outer] + (units.names[outer].empty() ? "" : "/") +
                             plain_name(label));
    result.of_row[row] = pair->second;
  }
  return result;
}

/// The number of rows whose unit has their position already.
size_t repeated_positions(const Units& units, const Values& positions) {
  // Most tables are in order, which takes no sorting to see.
  Values latest(units.names.size(), -kInfinity);
  bool in_order = true;
  for (size_t row = 0; row < positions.size() && in_order; ++row) {
    if (!std::isnan(positions[row]))
      in_order = positions[row] > std::exchange(latest[units.of_row[row]], positions[row]);
  }
  if (in_order) return 0;

  std::vector<std::pair<std::uint32_t, double>> pairs;
  for (size_t row = 0; row < positions.size(); ++row) {
    if (!std::isnan(positions[row])) pairs.emplace_back(units.of_row[row], positions[row]);
  }
  std::sort(pairs.begin(), pairs.end());
  return static_cast<size_t>(pairs.end() - std::unique(pairs.begin(), pairs.end()));
}

/// Such as a column "unit" that says "mm" on each row. Empty for any other.
Names units_of_measure_in(const DataTable& table, size_t column) {
  constexpr size_t kMostKinds = 6;
  if (table.is_numeric(column) || !has_word(table.header(column), {"unit", "units", "uom"})) return {};
  Names labels = distinct_labels(table, column, kMostKinds);
  std::erase(labels, "");
  const bool are_letters = std::all_of(labels.begin(), labels.end(), [](const std::string& label) {
    return label.size() == 1 && label != "%";
  });
  return !are_letters && std::all_of(labels.begin(), labels.end(), is_unit_of_measure) ? labels : Names{};
}

class UnitFinder {
 public:
  UnitFinder(Roles& roles, const UnitSearch& search)
      : roles_(roles), table_(roles.table()), search_(search), is_given_(!roles.of("unit").empty()) {}

  Units find() {
    if (!is_given_) take_first();
    units_ = group_rows(table_, key_columns());
    repeats_ = repeated_positions(units_, search_.positions);
    for (const size_t c : roles_.free()) {
      if (names_an_identifier(table_.header(c))) consider_identifier(c);
    }
    if (repeats_ > 0) explain_repeats();

    for (const size_t c : roles_.of("unit")) check_labels(c);
    if (unit_columns() != roles_.of("unit") || !roles_.of("group").empty())
      units_ = group_rows(table_, key_columns());
    if (roles_.of("unit").empty() || !roles_.of("group").empty()) name_without_groups();
    warn_of_twins();
    return std::move(units_);
  }

 private:
  /// From left to right, so that names read as the table does.
  Columns unit_columns() const {
    Columns columns = roles_.of("unit");
    if (!is_given_) std::sort(columns.begin(), columns.end());
    return columns;
  }

  Columns key_columns() const {
    Columns columns = unit_columns();
    for (const size_t c : roles_.of("group")) {
      if (!contains(columns, c)) columns.push_back(c);
    }
    return columns;
  }

  bool has_other_identifier(size_t column) const {
    const Columns others = roles_.free();
    return std::any_of(others.begin(), others.end(), [&](size_t c) {
      return c != column && names_an_identifier(table_.header(c)) && has_repeats(table_, c) &&
             !is_constant(table_, c);
    });
  }

  /// The higher, the better the column's claim to name the units; 0 for none.
  int claim_of(size_t column) const {
    const std::string& name = table_.header(column);
    const bool is_own = is_named_as(name, search_.also_named);
    const bool is_plain = is_own || is_named_as(name, kUnitNames);
    if (!(is_plain || has_word(name, kUnitNames) || has_word(name, search_.also_named)) ||
        !units_of_measure_in(table_, column).empty())
      return 0;
    // Beside times that never repeat, "specimen A" holds readings, and "id" may number the rows.
    const bool repeats = has_repeats(table_, column);
    if (distinct_labels(table_, column, 2) == Names{""}) return 0;
    if (!repeats && !search_.one_row_serves && has_other_identifier(column)) return 0;
    if (!is_plain && (!repeats || (table_.is_numeric(column) &&
                                   repeated_positions(group_rows(table_, {}), search_.positions) == 0)))
      return 0;
    return 1 + (repeats ? 8 : 0) + (repeats && !is_constant(table_, column) ? 4 : 0) + (is_own ? 2 : 0) +
           (is_plain ? 1 : 0);
  }

  void take_first() {
    std::optional<size_t> best;
    int best_claim = 0;
    for (size_t c = 0; c < table_.columns(); ++c) {
      const bool is_open = roles_.is_free(c) || (table_.is_filtered(c) && !table_.is_ignored(c)) ||
                           (contains(roles_.of("group"), c) && table_.bare_name(c) == "unit");
      if (const int claim = is_open ? claim_of(c) : 0; claim > best_claim)
        std::tie(best, best_claim) = std::pair(c, claim);
    }
    if (best) roles_.take("unit", *best);
  }

  /// The units as the column would part them, if it does and they are still more than single rows.
  std::optional<Units> parted_by(size_t column) const {
    if (!has_repeats(table_, column) || !units_of_measure_in(table_, column).empty()) return std::nullopt;
    Units parted = refined(table_, units_, column);
    if (parted.names.size() == units_.names.size() || 3 * parted.names.size() > 2 * table_.rows())
      return std::nullopt;
    return parted;
  }

  void adopt(size_t column, Units parted, size_t repeats) {
    roles_.take("unit", column);
    units_ = std::move(parted);
    repeats_ = repeats;
  }

  /// Two bridges may each have a core 1, even if those have no depth in common.
  void consider_identifier(size_t column) {
    std::optional<Units> parted = parted_by(column);
    if (!parted) return;
    const size_t repeats = repeats_ == 0 ? 0 : repeated_positions(*parted, search_.positions);
    const bool holds_units = is_named_as(table_.header(column), kStructureNames) &&
                             (!table_.is_numeric(column) || !roles_.of("unit").empty());
    if (repeats < repeats_ && is_given_) ask_about(column);
    if (!is_given_ && (repeats < repeats_ || holds_units)) adopt(column, std::move(*parted), repeats);
  }

  void explain_repeats() {
    static const Names kinds{"variable", "measure", "parameter", "quantity", "type",
                             "kind",     "metric",  "method",    "indicator"};
    static const Names replicates{"replicate", "rep",  "repeat",    "repetition", "trial",
                                  "run",       "test", "duplicate", "titration"};
    Columns columns = roles_.free();
    for (const std::string role : {"effect", "condition"}) {
      for (const size_t c : roles_.of(role)) columns.push_back(c);
    }
    // A label is a likelier name than a number is.
    std::stable_partition(columns.begin(), columns.end(), [&](size_t c) { return !table_.is_numeric(c); });
    for (const size_t c : columns) {
      if (has_word(table_.header(c), replicates) && search_.position == "depth") continue;
      std::optional<Units> parted = parted_by(c);
      if (!parted || repeated_positions(*parted, search_.positions) > 0) continue;
      if (!roles_.of("unit").empty() || !roles_.is_free(c) || has_word(table_.header(c), kinds)) ask_about(c);
      adopt(c, std::move(*parted), 0);
      return;
    }
  }

  [[noreturn]] void ask_about(size_t column) const {
    Columns columns = roles_.of("unit");
    columns.push_back(column);
    const Names options =
        map_to_vector(columns, [&](size_t c) { return message("`unit={}`", as_argument(table_, c)); });
    refuse(
        "{}: duplicate {}s within a {}, on rows that differ in {} ({}); if those are different {}s give {}, "
        "or keep one kind with `where`, or give `ignore={}`",
        table_.file(), search_.position, search_.noun, table_.quoted(column), some_labels(table_, column),
        search_.noun, join(options, " "), as_argument(table_, column));
  }

  void check_labels(size_t column) const {
    for (size_t row = 0; row < table_.rows(); ++row) {
      table_.check_calculated(table_.label(row, column), row);
      if (table_.label(row, column).empty() && !std::isnan(search_.positions[row])) {
        refuse("{}: the cell in {} is empty; name the {} on every row, or on the first of each alone",
               table_.place(row), table_.quoted(column), search_.noun);
      }
    }
    if (table_.is_carried_down(column))
      note("{}: each name in {} also holds for the blank cells below it", table_.file(),
           table_.quoted(column));
  }

  void name_without_groups() {
    const Units own = group_rows(table_, unit_columns());
    for (size_t row = 0; row < table_.rows(); ++row) {
      const std::string& name = own.names[own.of_row[row]];
      units_.names[units_.of_row[row]] = name.empty() ? "1" : name;
    }
  }

  /// "Pier A" and "pier a" may be one unit, if they have no position in common.
  void warn_of_twins() const {
    std::unordered_map<std::string, std::uint32_t> first;
    std::vector<std::uint32_t> twin(units_.names.size());
    std::optional<std::uint32_t> example;
    for (std::uint32_t u = 0; u < twin.size(); ++u) {
      std::string key = lowercase(units_.names[u]);
      std::erase(key, ' ');
      const std::uint32_t earlier = first.try_emplace(key, u).first->second;
      twin[u] = units_.names[earlier] == units_.names[u] ? u : earlier;
      if (twin[u] != u && !example) example = u;
    }
    if (!example) return;
    const Units merged{map_to_vector(units_.of_row, [&](std::uint32_t u) { return twin[u]; }), units_.names};
    if (repeated_positions(merged, search_.positions) > repeats_) return;
    warn("{}: '{}' and '{}' count as two {}s, though they differ only in case or spaces", table_.file(),
         excerpt(units_.names[twin[*example]]), excerpt(units_.names[*example]), search_.noun);
  }

  Roles& roles_;
  const DataTable& table_;
  const UnitSearch& search_;
  bool is_given_;
  Units units_;
  size_t repeats_ = 0;
};

}  // namespace

Units group_rows(const DataTable& table, const Columns& columns) {
  Units units{std::vector<std::uint32_t>(table.rows()), {""}};
  for (const size_t column : columns) units = refined(table, units, column);
  return units;
}

bool is_constant_within(const DataTable& table, size_t column, const Units& units) {
  std::vector<std::optional<std::string_view>> first(units.names.size());
  for (size_t row = 0; row < table.rows(); ++row) {
    std::optional<std::string_view>& label = first[units.of_row[row]];
    if (!label) label = table.label(row, column);
    if (*label != table.label(row, column)) return false;
  }
  return true;
}

Units find_units(Roles& roles, const UnitSearch& search) { return UnitFinder(roles, search).find(); }

void check_left_over(Roles& roles, const Units& units) {
  const DataTable& table = roles.table();
  for (const size_t c : roles.free()) {
    const Names measures = units_of_measure_in(table, c);
    if (measures.size() == 1) roles.set_unit("value", measures[0]);
    if (measures.size() > 1) {
      refuse(
          "{}: the readings are in several units, as {} says ({}); convert them to one, or keep one with "
          "`where`",
          table.file(), table.quoted(c), some_labels(table, c));
    }

    const std::string& name = table.header(c);
    const bool refines_time = is_named_as(name, {"month", "day"}) && !roles.of("time").empty() &&
                              !units.names[0].empty() && has_calendar_years(table, roles.of("time")[0]);
    const bool is_mark = has_word(name, kStatusNames) || is_named_as(name, kCountNames) || refines_time ||
                         (!table.is_numeric(c) && contains(distinct_labels(table, c, 3), "<"));
    const bool is_label = measures.empty() && names_an_identifier(name) && has_repeats(table, c);
    if (is_mark ? is_constant(table, c) : !is_label || is_constant_within(table, c, units)) continue;
    warn(
        "{}: {} is not used, though the rows differ in it ({}) and are fitted alike; choose rows with "
        "`where`, or give `ignore={}` if it does not matter",
        table.file(), table.quoted(c), some_labels(table, c), as_argument(table, c));
  }
}

}  // namespace spall
