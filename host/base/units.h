// The sizes of the units of time and of length. A year has 365 days throughout.
#pragma once

#include <optional>
#include <string_view>

namespace spall {

constexpr double kDaysPerYear = 365;
constexpr double kMonthsPerYear = 12;
constexpr double kDaysPerWeek = 7;
constexpr double kHoursPerDay = 24;
constexpr double kSecondsPerDay = 86400;

/// The length of a unit such as "month" or "h". None for one that is not of time, such as "cycle".
std::optional<double> years_in(std::string_view unit);

/// The same for one such as "in" or "µm".
std::optional<double> millimetres_in(std::string_view unit);

}  // namespace spall
