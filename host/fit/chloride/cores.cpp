#include "host/fit/chloride/cores.h"

#include "host/base/log.h"
#include "host/base/text.h"
#include "host/base/units.h"

namespace spall {
namespace {

double millimetres_per_unit(const DataTable& table, size_t column, const std::string& given) {
  static const std::map<std::string, double> sizes{{"mm", 1},    {"cm", 10},     {"m", 1000},
                                                   {"in", 25.4}, {"inch", 25.4}, {"inches", 25.4}};
  const auto found = sizes.find(given.empty() ? table.unit(column) : lowercase(given));
  if (found == sizes.end())
    refuse("{}: cannot tell the unit of '{}'; give `depth_unit=mm`, cm, m or in", table.file(),
           table.name(column));
  return found->second;
}

/// Ages are in years unless their header says otherwise.
double years_per_unit(const std::string& unit) {
  if (unit.starts_with("day") || unit == "d") return 1 / kDaysPerYear;
  if (unit.starts_with("week")) return kDaysPerWeek / kDaysPerYear;
  return unit.starts_with("month") ? 1 / kMonthsPerYear : 1;
}

Values read_ages(const DataTable& table, const std::string& given, std::vector<size_t>& taken) {
  if (const auto years = parse_number(given)) return Values(table.rows(), *years);
  const auto column = table.find(given, "age", {"age", "exposure", "time", "years"}, taken);
  if (!column)
    refuse("{}: needs the age of the cores: give `age` a column or a number of years", table.file());
  taken.push_back(*column);
  const double years = years_per_unit(table.unit(*column));
  return map_to_vector(table.numbers(*column), [&](double age) { return age * years; });
}

void order_slices(Core& core, bool drop_surface) {
  std::vector<std::pair<double, double>> slices;
  for (size_t i = 0; i < core.depth_mm.size(); ++i) slices.emplace_back(core.depth_mm[i], core.content[i]);
  std::sort(slices.begin(), slices.end());
  if (drop_surface && !slices.empty())
    std::erase_if(slices, [top = slices[0].first](const auto& slice) { return slice.first == top; });
  core.depth_mm = map_to_vector(slices, [](const auto& slice) { return slice.first; });
  core.content = map_to_vector(slices, [](const auto& slice) { return slice.second; });
}

}  // namespace

Cores read_cores(const DataTable& table, const CoreOptions& options) {
  std::vector<size_t> taken;
  const auto find = [&](const std::string& given, std::string_view option, const Names& usual) {
    const auto column = table.find(given, option, usual, taken);
    if (column) taken.push_back(*column);
    return column;
  };
  auto depth = find(options.depth, "depth", {"depth", "x"});
  auto content = find(options.value, "value", {"chloride", "cl", "content", "concentration", "value"});
  if (!table.has_header() && table.columns() == 2 && !depth && !content)
    std::tie(depth, content) = std::pair(0, 1);
  if (!depth || !content)
    refuse("{}: cannot tell the depth and the chloride content among {}; name them with `depth` and `value`",
           table.file(), table.column_list());
  const Values ages = read_ages(table, options.age, taken);
  auto unit = find(options.unit, "unit", {"core"});
  if (!unit) unit = find("", "unit", kUnitNames);
  const double millimetres = millimetres_per_unit(table, *depth, options.depth_unit);

  Cores result{table.file(), table.name(*content), {}};
  std::map<std::string, size_t> places;
  Names skipped;
  for (size_t row = 0; row < table.rows(); ++row) {
    const std::string name(unit ? table.cell(row, *unit) : "1");
    if (name.empty())
      refuse("{}: the cell in '{}' is empty; name the core on every row", table.place(row),
             table.name(unit.value()));
    const auto [place, is_new] = places.try_emplace(name, result.cores.size());
    if (is_new) result.cores.push_back({name, ages[row], {}, {}});
    Core& core = result.cores[place->second];
    const double x = table.number(row, *depth);
    const double value = table.number(row, *content);
    if (std::isnan(x) || std::isnan(value)) {
      skipped.push_back(std::to_string(table.line(row)));
      continue;
    }
    if (x < 0 || value < 0) refuse("{}: a depth or a content cannot be negative", table.place(row));
    if (!(ages[row] > 0)) refuse("{}: the age must be more than 0", table.place(row));
    if (core.content.empty()) core.age_years = ages[row];
    if (ages[row] != core.age_years)
      refuse("{}: core {} has two ages; give each profile a name of its own, in the `unit` column",
             table.place(row), excerpt(name));
    core.depth_mm.push_back(x * millimetres);
    core.content.push_back(value);
  }
  if (!skipped.empty())
    note("{}: skipped {} with a missing value (line {})", table.file(), counted(skipped.size(), "slice"),
         first_few(skipped));
  for (Core& core : result.cores) order_slices(core, options.drop_surface);
  return result;
}

}  // namespace spall
