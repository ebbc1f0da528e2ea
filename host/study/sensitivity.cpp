#include "host/study/sensitivity.h"

namespace spall {
namespace {

/// pf by the key's value.
using Response = std::map<Json, double>;

Response response_to(const ResultFile& sweep, const std::string& key) {
  std::map<std::string, Response> runs;
  for (const CaseSummary& one : sweep.summaries()) {
    if (!one.has_curve || !(one.varied.empty() || one.varied == key)) continue;
    Json others = one.values;
    others.erase(key);
    runs[dump_json(others)][one.values.at(key)] = one.pf;
  }
  const auto longest = std::max_element(runs.begin(), runs.end(), [](const auto& a, const auto& b) {
    return a.second.size() < b.second.size();
  });
  if (longest == runs.end()) return {};
  const auto same_values = [&](const Response& run) {
    return std::equal(run.begin(), run.end(), longest->second.begin(), longest->second.end(),
                      [](const auto& a, const auto& b) { return a.first == b.first; });
  };
  Response mean;
  double count = 0;
  for (const auto& [others, run] : runs) {
    if (!same_values(run)) continue;
    ++count;
    for (const auto& [value, pf] : run) mean[value] += (pf - mean[value]) / count;
  }
  return mean;
}

Sensitivity measure(const std::string& key, const Response& response) {
  Sensitivity result{key};
  if (response.size() < 2) return result;
  const auto [least, most] = std::minmax_element(
      response.begin(), response.end(), [](const auto& a, const auto& b) { return a.second < b.second; });
  result.swing = most->second - least->second;
  const auto& [low, at_low] = *response.begin();
  const auto& [high, at_high] = *response.rbegin();
  if (!low.is_number() || !high.is_number()) return result;
  const double range = high.get<double>() - low.get<double>();
  result.slope = result.swing / range;
  result.elasticity =
      (at_high - at_low) / (at_high + at_low) / (range / (high.get<double>() + low.get<double>()));
  return result;
}

}  // namespace

std::vector<Sensitivity> sensitivities(const ResultFile& sweep) {
  auto all = map_to_vector(sweep.keys,
                           [&](const std::string& key) { return measure(key, response_to(sweep, key)); });
  double total = 0;
  for (const Sensitivity& one : all) total += std::isfinite(one.slope) ? one.slope : 0;
  for (Sensitivity& one : all) one.share = one.slope / total;
  return all;
}

Table sensitivity_table(const ResultFile& sweep) {
  Table table{"sensitivity",
              "Sensitivity of the last point",
              {{"key"}, {"swing", ".4g"}, {"slope", ".4g"}, {"share", ".4g"}, {"elasticity", ".4g"}}};
  for (const auto& one : sensitivities(sweep))
    table.rows.push_back({one.key, one.swing, one.slope, one.share, one.elasticity});
  return table;
}

}  // namespace spall
