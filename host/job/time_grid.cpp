#include "host/job/time_grid.h"

#include "host/base/text.h"
#include "host/base/units.h"

namespace spall {

double in_steps(double span, double step) {
  const double steps = span / step;
  return std::abs(steps - std::round(steps)) < 1e-7 * steps ? std::round(steps) : steps;
}

TimeGrid TimeGrid::read(const Section& root, bool may_be_static) {
  if (may_be_static && !root.has("time")) return {.is_static = true};
  const Section time = root.table("time", {"horizon", "step", "unit"});
  TimeGrid grid{time.number("horizon", Range::positive), time.number("step", Range::positive, 1),
                time.text("unit", "year")};
  for (const std::string known : {"day", "month", "year"}) {
    const std::string given = lowercase(trim(grid.unit));
    if (given == known || given == known + "s") time.resolve("unit", grid.unit = known);
  }
  if (grid.steps() > kMaxPoints) {
    time.fail("step", "a horizon of {} in steps of {} makes {:.0f} points, beyond the limit of 10,000",
              grid.horizon, grid.step, std::ceil(grid.steps()));
  }
  return grid;
}

double TimeGrid::steps() const { return in_steps(horizon, step); }

Values TimeGrid::times() const {
  Values times;
  for (size_t i = 1; i < points(); ++i) times.push_back(tidy(static_cast<double>(i) * step));
  times.push_back(horizon);
  return times;
}

Values TimeGrid::times_from_zero() const {
  Values all = times();
  all.insert(all.begin(), 0);
  return all;
}

double TimeGrid::years_per_unit(const Section& root) const {
  constexpr std::array kYears{1 / kDaysPerYear, 1 / kMonthsPerYear, 1.0};
  return kYears[root.table("time").choice("unit", {"day", "month", "year"})];
}

}  // namespace spall
