#include "host/forms/result_forms.h"

#include "host/base/text.h"
#include "host/forms/details_forms.h"
#include "host/report/summary.h"
#include "host/study/sensitivity.h"

namespace spall {
namespace {

/// So that a curve and what is said of it fit one screen.
constexpr size_t kShownTimes = 15;
constexpr size_t kShownCases = 100;
/// The cases of a sweep mostly repeat each other's warnings.
constexpr size_t kMostCaseWarnings = 10;

// One curve.

std::string curve_text(const Result& result) {
  const std::string incomplete = result.simulation ? incomplete_line(*result.simulation) : "";
  return paragraphs({lines_of({result.title, provenance_line(result)}), short_curve(result).text(kShownTimes),
                     details_text(details_of(result)), lines_of({service_life_line(result), incomplete})});
}

Json run_json(const Simulation& run) {
  return {{"backend", run.backend},
          {"device", run.device},
          {"paths", run.paths()},
          {"seed", run.seed},
          {"seconds", run.seconds},
          {"complete", run.complete()},
          {"stopped_by", kStopNames[static_cast<size_t>(run.stop)]}};
}

Json curve_json(const Result& result) {
  // How it was computed.
  Json json{{"title", result.title}, {"model", result.model}, {"method", result.method()}};
  if (result.simulation) {
    json.update(run_json(*result.simulation));
  } else {
    json["error_estimate"] = result.solutions.at(0).relative_error();
  }

  // An array for each column of the CSV.
  json["time_unit"] = result.time_unit;
  json.update(full_curve(result).json_by_column());

  // What follows from it.
  json["target_pf"] = result.target_pf.value_or(kUndefined);
  json["service_life"] = service_life(result).value_or(kUndefined);
  add_details(json, details_of(result));
  return json;
}

// A sweep.

std::string sweep_text(const ResultFile& sweep) {
  std::string provenance = counted(sweep.cases.size(), "case");
  if (const Result& first = sweep.cases[0].result; first.has_curve())
    provenance += "; the first: " + provenance_line(first);
  return paragraphs({lines_of({sweep.root.title, provenance}), case_table(sweep).text(kShownCases),
                     sensitivity_table(sweep).text(), lines_of({incomplete_line(sweep)})});
}

Json case_json(const Case& one) {
  Json json{{"values", one.values}};
  if (!one.varied.empty()) json["varied"] = one.varied;
  if (!one.result.has_curve()) {
    json.update({{"complete", false}, {"time", Json::array()}, {"pf", Json::array()}});
    return json;
  }
  json.update(curve_json(one.result));
  for (const char* said_once : {"title", "model", "time_unit"}) json.erase(said_once);
  return json;
}

Json sweep_json(const ResultFile& sweep) {
  const Result& first = sweep.cases[0].result;
  return {{"title", sweep.root.title},
          {"model", sweep.root.model},
          {"method", first.has_curve() ? first.method() : sweep.analytic_method},
          {"complete", sweep.complete()},
          {"time_unit", sweep.root.time_unit},
          {"keys", sweep.keys},
          {"cases", map_to_vector(sweep.cases, case_json)},
          {"sensitivity", sensitivity_table(sweep).json()}};
}

/// Where a column of a curve goes in the sweep's table, which gains it if need be: cases may differ in their
/// columns. The first `leading` columns are the sweep's own.
size_t place_of_column(Table& table, size_t leading, const Table::Column& column) {
  for (size_t place = leading; place < table.columns.size(); ++place) {
    if (table.columns[place].key == column.key) return place;
  }
  table.add_column(column, Json::array());
  return table.columns.size() - 1;
}

Table sweep_table(const ResultFile& sweep) {
  Table table{"", "", {{"case"}}};
  for (const auto& key : sweep.keys) table.columns.push_back({key});
  const size_t leading = table.columns.size();

  for (size_t i = 0; i < sweep.cases.size(); ++i) {
    const Case& one = sweep.cases[i];
    if (!one.result.has_curve()) continue;
    const Table curve = full_curve(one.result);
    const std::vector<size_t> places = map_to_vector(
        curve.columns, [&](const Table::Column& column) { return place_of_column(table, leading, column); });

    std::vector<Json> row{i + 1};
    for (const auto& key : sweep.keys) row.push_back(one.values.at(key));
    row.resize(table.columns.size());
    for (const auto& point : curve.rows) {
      for (size_t c = 0; c < point.size(); ++c) row[places[c]] = point[c];
      table.rows.push_back(row);
    }
  }
  return table;
}

Names sweep_warnings(const ResultFile& sweep) {
  Names warnings;
  size_t untold_cases = 0;
  for (size_t i = 0; i < sweep.cases.size(); ++i) {
    const Result& result = sweep.cases[i].result;
    if (!result.has_curve() || details_of(result).warnings.empty()) continue;
    if (warnings.size() >= kMostCaseWarnings) {
      ++untold_cases;
      continue;
    }
    for (const auto& warning : details_of(result).warnings)
      warnings.push_back(fmt::format("case {}: {}", i + 1, warning));
  }
  if (untold_cases > 0)
    warnings.push_back(fmt::format("the JSON has the warnings of {}", counted(untold_cases, "further case")));
  return warnings;
}

}  // namespace

std::string results_text(const ResultFile& file) {
  return file.is_sweep() ? sweep_text(file) : curve_text(file.root);
}

Table results_table(const ResultFile& file) {
  return file.is_sweep() ? sweep_table(file) : full_curve(file.root);
}

Json results_json(const ResultFile& file) {
  return file.is_sweep() ? sweep_json(file) : curve_json(file.root);
}

Names results_warnings(const ResultFile& file) {
  return file.is_sweep() ? sweep_warnings(file) : details_of(file.root).warnings;
}

}  // namespace spall
