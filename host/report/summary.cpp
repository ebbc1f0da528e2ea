#include "host/report/summary.h"

#include "host/base/chart.h"
#include "host/base/text.h"
#include "host/numerics/curve_interpolation.h"

namespace spall {

std::string provenance_line(const Result& result) {
  if (!result.simulation) {
    const Solution& solution = result.solutions.at(0);
    const double error = solution.relative_error();
    return fmt::format("{}, {}{}", result.model, solution.method,
                       error > 0 ? fmt::format(": numerical error about {:.0e}, relative", error) : "");
  }
  const Simulation& run = *result.simulation;
  const std::string shard =
      run.shard.count > 1 ? fmt::format(", shard {}/{}", run.shard.index, run.shard.count) : "";
  return fmt::format("{}, {}: {} in {:.3g} s on {} ({}), seed {}{}", result.model, run.method,
                     counted(run.paths(), "path"), run.seconds, run.backend, run.device, run.seed, shard);
}

std::optional<double> service_life(const Result& result) {
  return result.target_pf ? first_crossing(result.time(), result.pf(), *result.target_pf) : std::nullopt;
}

std::string service_life_line(const Result& result) {
  if (!result.target_pf) return "";
  const std::string target = fmt::format("the target, pf = {:.3g} (beta = {:.3g}),", *result.target_pf,
                                         reliability_index(*result.target_pf));
  const std::string unit = plural_time_unit(result.time_unit);
  if (const auto life = service_life(result))
    return fmt::format("Service life: {:.4g} {}, where {} is reached.", *life, unit, target);
  const bool unproven = result.simulation && result.simulation->curve.upper.back() > *result.target_pf;
  return fmt::format("Service life: more than {:g} {}; {} holds throughout{}.", result.time().back(), unit,
                     target, unproven ? ", though the paths are too few to be sure" : "");
}

std::string incomplete_line(const Simulation& simulation) {
  if (simulation.complete()) return "";
  return message("The run is not complete (stopped by: {}); `resume()` finishes it.",
                 kStopNames[static_cast<size_t>(simulation.stop)]);
}

std::string incomplete_line(const ResultFile& sweep) {
  return sweep.complete() ? "" : message("The sweep is not complete; `resume()` finishes it.");
}

Table full_curve(const Result& result) {
  Table table;
  table.add_column({"time"}, result.time());
  table.add_column({"pf"}, result.pf());
  if (!result.simulation) {
    table.add_column({"beta"}, result.beta());
    table.add_column({"error"}, result.solutions[0].error);
    return table;
  }
  const SimulatedCurve& curve = result.simulation->curve;
  table.add_column({"std_error"}, curve.std_error);
  table.add_column({"lower"}, curve.lower);
  table.add_column({"upper"}, curve.upper);
  table.add_column({"beta"}, curve.beta);
  if (!curve.failures.empty()) table.add_column({"failures"}, curve.failures);
  for (const Series& series : result.simulation->series)
    table.add_column({series.channel.name}, series.values);
  return table;
}

Table short_curve(const Result& result) {
  Table table;
  table.add_column({result.time_unit, ".6g"}, result.time());
  table.add_column({"pf", ".3e"}, result.pf());
  if (result.simulation) {
    const SimulatedCurve& curve = result.simulation->curve;
    Names intervals;
    for (size_t i = 0; i < curve.time.size(); ++i)
      intervals.push_back(fmt::format("{:.3e} to {:.3e}", curve.lower[i], curve.upper[i]));
    table.add_column({"95 % interval"}, intervals);
  }
  table.add_column({"beta", ".3f"}, result.beta());
  for (const Series& series : result.simulation ? result.simulation->series : std::vector<Series>{})
    table.add_column({series.channel.name, ".4g"}, series.values);
  return table;
}

Table case_table(const ResultFile& sweep) {
  Table table{"cases", "", {{"case"}}};
  for (const auto& key : sweep.keys) table.columns.push_back({key});
  table.columns.insert(table.columns.end(), {{"time"}, {"pf", ".3e"}, {"beta", ".3f"}});
  const bool simulated = sweep.analytic_method.empty();
  if (simulated) table.columns.push_back({"std_error", ".1e"});
  if (sweep.root.target_pf) table.columns.push_back({"service_life", ".4g"});
  for (const Case& one : sweep.cases) {
    auto& row = table.rows.emplace_back(std::vector<Json>{table.rows.size() + 1});
    for (const auto& key : sweep.keys) row.push_back(one.values.at(key));
    if (const Result& result = one.result; result.has_curve()) {
      row.insert(row.end(), {result.time().back(), result.pf().back(), result.beta().back()});
      if (result.simulation) row.emplace_back(result.simulation->curve.std_error.back());
      row.emplace_back(service_life(result).value_or(kUndefined));
    }
    row.resize(table.columns.size());
  }
  return table;
}

const Details& details_of(const Result& result) {
  return result.simulation ? result.simulation->details : result.solutions.at(0).details;
}

Table fact_table(const Json& facts) {
  Table table{"facts", "", {{"figure"}, {"value"}}};
  for (const auto& [name, value] : facts.items()) table.rows.push_back({name, value});
  return table;
}

}  // namespace spall
