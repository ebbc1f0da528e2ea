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

}  // namespace spall
