// The names and units of a table's columns.
#include "host/base/text.h"
#include "host/table/data_table.h"
#include "host/table/values.h"

namespace spall {

std::string DataTable::name(size_t column) const {
  return header(column).empty() ? fmt::format("column {}", column + 1) : header(column);
}

std::string DataTable::quoted(size_t column) const {
  return header(column).empty() ? name(column) : fmt::format("'{}'", excerpt(header(column)));
}

std::string DataTable::bare_name(size_t column) const { return lowercase(name_without_unit(column)); }

std::string DataTable::written_unit(size_t column) const {
  const std::string& below = structure_.units[structure_.columns[column]];
  const bool has_row = !is_missing_mark(lowercase(below));
  const std::string& text = has_row ? below : header(column);
  if (const auto unit = unit_in_brackets(text)) return std::string(*unit);
  return has_row ? text : "";
}

std::string DataTable::stated_unit(size_t column) const {
  return has_durations(column) ? "hours" : lowercase(written_unit(column));
}

std::string DataTable::unit(size_t column) const {
  if (std::string stated = stated_unit(column); !stated.empty()) return stated;
  // The letter in "time A" names a specimen.
  const std::string& name = header(column);
  if (name.size() > 2 && name[name.size() - 2] == ' ' && (name.back() == 'A' || name.back() == 'D'))
    return "";
  return unit_in(without_unit(name));
}

std::string DataTable::shown_unit(size_t column) const {
  if (has_durations(column)) return "hours";
  if (cells_.percent_columns.contains(structure_.columns[column]))
    return "shares of 1, which the sheet shows as %";
  if (std::string written = written_unit(column); !written.empty()) return written;
  // A letter at the end, as in "pier A", is seldom a unit.
  const std::string last = unit(column);
  return is_unit_of_measure(last) && (last.size() > 1 || header(column).ends_with("_" + last)) ? last : "";
}

std::string DataTable::caption(size_t column) const {
  const size_t header_row = structure_.header.value_or(0);
  if (header_row == 0 || cells_.line(header_row - 1) + 1 != header_line()) return "";
  size_t place = structure_.columns[column];
  while (place > 0 && cells_.at(header_row - 1, place).empty()) --place;
  return plain_name(cells_.at(header_row - 1, place));
}

std::string DataTable::column_list() const {
  constexpr size_t kShown = 20;
  Names names;
  for (size_t c = 0; c < std::min(columns(), kShown); ++c) names.push_back(excerpt(name(c)));
  if (columns() > kShown) names.emplace_back("...");
  return join(names);
}

size_t DataTable::column(const std::string& wanted, std::string_view option) const {
  const std::string written = plain_name(wanted);
  const std::string given = lowercase(written);
  const std::array<std::function<bool(size_t)>, 4> tests{
      [&](size_t c) { return name(c) == written; }, [&](size_t c) { return lowercase(name(c)) == given; },
      [&](size_t c) { return bare_name(c) == given; },
      [&](size_t c) { return given == without_unit(given) && words_of(bare_name(c)) == words_of(given); }};
  for (const auto& test : tests) {
    std::vector<size_t> found;
    for (size_t c = 0; c < columns(); ++c) {
      if (test(c)) found.push_back(c);
    }
    if (found.size() > 1)
      refuse("{}: columns {} and {} are both named '{}'; give `{}` the number of one", file_, found[0] + 1,
             found[1] + 1, excerpt(wanted), option);
    if (!found.empty()) return found[0];
  }
  const double number = parse_number(given.substr(given.starts_with('#') ? 1 : 0)).value_or(0);
  if (number >= 1 && number <= static_cast<double>(columns()) && number == std::floor(number))
    return static_cast<size_t>(number) - 1;

  std::string hint;
  for (const size_t row : structure_.titles) {
    for (size_t c = 0; c < cells_.width(row); ++c) {
      if (lowercase(without_unit(cells_.at(row, c))) == given)
        hint =
            message("; if line {} is the header, give `header_row={}`", cells_.line(row), cells_.line(row));
    }
  }
  refuse("{}: `{}` '{}' is not a column; there are {}{}", file_, option, excerpt(wanted), column_list(),
         hint);
}

}  // namespace spall
