#include "host/table/roles.h"

#include "host/base/text.h"
#include "host/table/patterns.h"

namespace spall {

Roles::Roles(const DataTable& table) : table_(table), states_(table.columns(), State::free) {
  constexpr size_t kMostIndexes = 3;  // each saving and loading may add one
  for (size_t c = 0; c < table.columns(); ++c) {
    if (table.is_filtered(c)) states_[c] = State::filtered;
    if (table.is_ignored(c) || (c < kMostIndexes && c + 1 < table.columns() && is_row_index(table, c)))
      set_aside(c);
  }
}

size_t Roles::take(const std::string& role, size_t column) {
  auto entry =
      std::find_if(roles_.begin(), roles_.end(), [&](const auto& known) { return known.first == role; });
  if (entry == roles_.end()) entry = roles_.insert(entry, {role, {}});
  if (states_[column] != State::taken || !contains(entry->second, column)) entry->second.push_back(column);
  states_[column] = State::taken;
  return column;
}

std::optional<size_t> Roles::take_named(const std::string& role, const std::string& wanted) {
  if (wanted.empty()) return std::nullopt;
  const size_t column = table_.column(wanted, role);
  if (table_.is_ignored(column))
    refuse("{}: {} is given to both `{}` and `ignore`", table_.file(), table_.quoted(column), role);
  return take(role, column);
}

std::optional<size_t> Roles::find(const std::string& role, const std::string& wanted, const Names& usual,
                                  const std::function<bool(size_t)>& suits) {
  if (!wanted.empty()) return take_named(role, wanted);
  // The whole name first; then any of its words, as in "crack width mm". Last, a column that `where` has
  // fixed.
  for (const State state : {State::free, State::filtered}) {
    for (const bool whole : {true, false}) {
      Columns found;
      for (size_t c = 0; c < table_.columns(); ++c) {
        if (states_[c] != state || !has_word(table_.header(c), usual)) continue;
        const Names words = words_of(table_.header(c));
        const bool numbered = words.size() > 1 && parse_number(words.back());  // "year 3" is one of many
        if ((!whole || words.size() == 1) && !numbered && (!suits || suits(c))) found.push_back(c);
      }
      if (found.size() == 1 && has_numbered_twin(found[0])) return std::nullopt;
      if (found.size() == 1) return take(role, found[0]);
      if (found.size() > 1 && whole) {
        refuse("{}: both {} and {} could be the {} column; choose with `{}`", table_.file(),
               table_.quoted(found[0]), table_.quoted(found[1]), role, role);
      }
    }
  }
  return std::nullopt;
}

/// pandas and R tell columns of one name apart as "loss", "loss.1" and so on.
bool Roles::has_numbered_twin(size_t column) const {
  const std::string& name = table_.header(column);
  const Columns others = free();
  return std::any_of(others.begin(), others.end(), [&](size_t c) {
    const std::string& other = table_.header(c);
    return other.size() > name.size() + 1 && other.starts_with(name) && !is_ascii_digit(other[name.size()]) &&
           other.find_first_not_of("._0123456789", name.size()) == std::string::npos;
  });
}

Columns Roles::free() const {
  Columns columns;
  for (size_t c = 0; c < states_.size(); ++c) {
    if (is_free(c)) columns.push_back(c);
  }
  return columns;
}

Columns Roles::free_numbers() const {
  Columns columns = free();
  std::erase_if(columns, [&](size_t c) { return !table_.is_numeric(c) || table_.has_dates(c); });
  return columns;
}

Columns Roles::of(const std::string& role) const {
  for (const auto& [name, columns] : roles_) {
    if (name == role) return columns;
  }
  return {};
}

TableSource Roles::source() const {
  static const Names order{"unit", "group", "time", "depth", "value", "crack", "current"};
  static const Names labels{"unit", "group", "protection"};
  TableSource source{table_.file(),
                     table_.form(),
                     layout_,
                     table_.rows(),
                     table_.line(0),
                     table_.line(table_.rows() - 1),
                     {},
                     {}};
  for (auto [name, columns] : roles_) {
    if (name == "unit") std::sort(columns.begin(), columns.end());
    Names units = map_to_vector(columns, [&](size_t c) { return table_.shown_unit(c); });
    units.erase(std::unique(units.begin(), units.end()), units.end());
    std::erase_if(units, [count = columns.size()](const std::string& unit) {
      return unit.empty() || (count > 1 && unit.size() == 1 && is_ascii_letter(unit[0]));
    });
    const bool has_unit = !contains(labels, name);
    source.roles.push_back({name, map_to_vector(columns, [&](size_t c) { return table_.name(c); }),
                            units_.contains(name) ? units_.at(name) : (has_unit ? first_few(units) : ""),
                            has_unit});
  }
  std::stable_sort(
      source.roles.begin(), source.roles.end(), [](const TableSource::Role& a, const TableSource::Role& b) {
        return std::find(order.begin(), order.end(), a.name) < std::find(order.begin(), order.end(), b.name);
      });
  for (size_t c = 0; c < states_.size(); ++c) {
    if (states_[c] != State::taken) source.unused.push_back(table_.name(c));
  }
  return source;
}

std::string as_argument(const DataTable& table, size_t column) {
  const std::string& name = table.header(column);
  const auto is_plain = [](char c) { return is_ascii_letter(c) || is_ascii_digit(c) || c == '_'; };
  if (name.empty() || excerpt(name) != name || name.find_first_of("\"'$`\\!") != std::string::npos)
    return std::to_string(column + 1);
  return std::all_of(name.begin(), name.end(), is_plain) ? name : '"' + name + '"';
}

}  // namespace spall
