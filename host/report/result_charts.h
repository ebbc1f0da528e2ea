// The charts of results and of sweeps.
#pragma once

#include "host/base/chart.h"
#include "host/store/result_file.h"

namespace spall {

/// By the names that --chart takes.
using NamedCharts = std::vector<std::pair<std::string, Chart>>;

struct LabelledResult {
  std::string label;
  const Result* result;
};

/// One result shows its band and each solution in a colour of its own; several show a colour each.
Chart probability_curves(const std::string& title, const std::vector<LabelledResult>& results);
Chart reliability_curves(const std::vector<LabelledResult>& results);
Chart annual_curves(const std::vector<LabelledResult>& results);

/// pf, beta, trajectories and histogram, as far as the result has them; and if asked for, annual.
NamedCharts result_charts(const Result& result, const std::string& title, bool annual);
/// map, pf, response and sensitivity, as far as the keys allow. A `contour` stands in for the target.
NamedCharts sweep_charts(const ResultFile& sweep, const std::string& title, std::optional<double> contour,
                         bool annual);

}  // namespace spall
