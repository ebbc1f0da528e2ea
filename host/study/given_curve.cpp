// A user's own curve, for verify --against.
#include "host/base/log.h"
#include "host/base/text.h"
#include "host/study/verify.h"
#include "host/table/roles.h"

namespace spall {

Solution read_given_curve(const DataTable& table) {
  Roles roles(table);
  auto time = roles.find("against", "", {"time"});
  if (!time) time = roles.find("against", "", kTimeNames);
  auto pf = roles.find("against", "", {"pf", "probability"});
  for (const size_t c : roles.free()) {
    if (!pf && table.bare_name(c) == "p_f") pf = c;
  }
  if (table.columns() == 2) {
    if (!time) time = pf == 0U ? 1 : 0;
    if (!pf) pf = 1 - *time;
  }
  if (!time || !pf)
    refuse("{}: needs the columns time and pf, and has {}", table.file(), table.column_list());

  std::map<double, double> points;
  for (size_t row = 0; row < table.rows(); ++row) {
    const double at = table.number(row, *time);
    const double value = table.number(row, *pf);
    if (std::isnan(at + value)) {
      note("{}: skipped a row with a missing value", table.place(row));
      continue;
    }
    if (at < 0) refuse("{}: a time cannot be negative, got {}", table.place(row), at);
    if (value < 0 || value > 1) refuse("{}: pf must lie between 0 and 1, got {}", table.place(row), value);
    if (!points.emplace(at, value).second) refuse("{}: duplicate time {}", table.place(row), at);
    if (points.size() > kMaxPoints + 1)
      refuse("{}: has more than the limit of 10,000 points on a curve", table.file());
  }
  if (points.empty()) refuse("{}: has no points", table.file());
  Solution curve(map_to_vector(points, [](const auto& point) { return point.first; }),
                 map_to_vector(points, [](const auto& point) { return point.second; }));
  curve.method = table.file();
  return curve;
}

}  // namespace spall
