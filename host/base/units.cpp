#include "host/base/units.h"

#include "host/base/text.h"

namespace spall {

std::optional<double> years_in(std::string_view unit) {
  constexpr double kDay = 1 / kDaysPerYear;
  static const std::vector<std::pair<Names, double>> units{
      {{"year", "years", "yr", "yrs", "y", "a"}, 1},
      {{"month", "months", "mo"}, 1 / kMonthsPerYear},
      {{"week", "weeks", "wk"}, kDaysPerWeek * kDay},
      {{"day", "days", "d"}, kDay},
      {{"hour", "hours", "h", "hr", "hrs"}, kDay / kHoursPerDay},
      {{"second", "seconds", "s", "sec"}, kDay / kSecondsPerDay}};
  const std::string name = lowercase(trim(unit));
  for (const auto& [spellings, years] : units) {
    if (contains(spellings, name)) return years;
  }
  return std::nullopt;
}

std::optional<double> millimetres_in(std::string_view unit) {
  static const std::map<std::string, double> sizes{
      {"um", 1e-3}, {"µm", 1e-3},  {"μm", 1e-3},   {"mm", 1},        {"cm", 10},      {"m", 1000},
      {"in", 25.4}, {"in.", 25.4}, {"inch", 25.4}, {"inches", 25.4}, {"mil", 0.0254}, {"mils", 0.0254}};
  const auto found = sizes.find(lowercase(trim(unit)));
  return found == sizes.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace spall
