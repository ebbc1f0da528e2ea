#include "host/report/check_chart.h"

namespace spall {

Chart check_chart(const std::vector<Check>& checks) {
  constexpr size_t kMostChecks = 6;
  Chart chart{"The simulation against its checks", {"Time"}, {"Probability of failure", true}};
  for (size_t i = 0; i < std::min(checks.size(), kMostChecks); ++i) {
    const Check& check = checks[i];
    const Values times = map_to_vector(check.points, &ComparedPoint::time);
    const std::string label =
        check.case_number > 0 ? fmt::format("case {}: {}", check.case_number, check.method) : check.method;
    chart.layers.push_back({Layer::Kind::line, label, times,
                            map_to_vector(check.points, &ComparedPoint::reference), static_cast<int>(i)});
    const Values simulated = map_to_vector(check.points, &ComparedPoint::simulated);
    chart.layers.push_back({Layer::Kind::points, i == 0 ? "simulated" : "", times, simulated, -1});
    // An analytic curve may start far below anything that a simulation can see.
    for (const double pf : simulated) {
      if (pf > 0 && (chart.y.floor < 0 || pf / 10 < chart.y.floor)) chart.y.floor = pf / 10;
    }
  }
  return chart;
}

}  // namespace spall
