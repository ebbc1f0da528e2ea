// The lengths of the units of time. A year has 365 days throughout.
#pragma once

namespace spall {

constexpr double kDaysPerYear = 365;
constexpr double kMonthsPerYear = 12;
constexpr double kDaysPerWeek = 7;
constexpr double kHoursPerDay = 24;
constexpr double kSecondsPerDay = 86400;

}  // namespace spall
