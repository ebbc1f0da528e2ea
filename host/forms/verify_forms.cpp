#include "host/forms/verify_forms.h"

#include "host/base/text.h"
#include "host/forms/details_forms.h"

namespace spall {
namespace {

constexpr size_t kShownPoints = 10;
constexpr size_t kShownChecks = 100;

void add_point_columns(Table& table, const std::vector<ComparedPoint>& points) {
  table.add_column({"time"}, points, &ComparedPoint::time);
  table.add_column({"simulated"}, points, &ComparedPoint::simulated);
  table.add_column({"reference"}, points, &ComparedPoint::reference);
  table.add_column({"difference", "+.3g"}, points, &ComparedPoint::difference);
  table.add_column({"relative_error", "+.3g"}, points, &ComparedPoint::relative_error);
  table.add_column({"allowed", ".3g"}, points, &ComparedPoint::allowed);
  table.add_column({"consistent"}, points, &ComparedPoint::consistent);
}

Table point_table(const Check& check) {
  Table table;
  add_point_columns(table, check.points);
  return table;
}

/// A row for each check.
Table check_summary(const CheckedResults& results) {
  Table table;
  table.add_column({"method"}, results.checks, &Check::method);
  table.add_column({"consistent"}, results.checks, &Check::consistent);
  table.add_column({"max_relative_error", ".3g"}, results.checks, &Check::max_relative_error);
  table.add_column({"tolerance", ".2g"}, results.checks, &Check::tolerance);
  table.add_column({"worst_time"}, results.checks, &Check::worst_time);
  table.add_column({"rejected_times"}, results.checks, &Check::rejected_times);
  if (results.is_sweep()) table.add_column({"case"}, results.checks, &Check::case_number);
  return table;
}

std::string cost_of_fit_line(const Check& check, uint64_t simulated_paths) {
  if (check.reference.is_of_surrogate()) {
    return fmt::format("The surrogate took {} evaluations and the simulation {} lives. {}",
                       check.reference.details.facts.value(kEvaluationsFact, Json()).dump(),
                       with_commas(simulated_paths),
                       check.reference.is_unsettled() ? "It has NOT settled, so its error is not allowed for."
                                                      : "It has settled.");
  }
  if (check.reference.fitted_samples == 0) return "";
  return fmt::format(
      "The fit took {} model evaluations and the simulation {}; the fit's own sampling error is allowed for.",
      with_commas(check.reference.fitted_samples), with_commas(simulated_paths));
}

}  // namespace

std::string checks_text(const CheckedResults& results) {
  const std::string outcome =
      fmt::format("{}. A correct curve is rejected at most once in {:g} runs.",
                  results.consistent() ? "Verified" : "Not verified", 1 / kFalseAlarm);

  // A sweep shows a row for each check, and a sentence only where one fails.
  if (results.is_sweep()) {
    Names lines;
    for (const Check& check : results.checks) {
      if (!check.consistent) lines.push_back(fmt::format("Case {}: {}", check.case_number, check.summary));
    }
    lines.push_back(outcome);
    return paragraphs({check_summary(results).text(kShownChecks), lines_of(lines)});
  }

  // A run shows the points of each.
  Names blocks;
  for (const Check& check : results.checks) {
    blocks.push_back(point_table(check).text(kShownPoints));
    blocks.push_back(lines_of({check.summary, cost_of_fit_line(check, results.simulated_paths)}));
  }
  blocks.push_back(lines_of({outcome}));
  return paragraphs(blocks);
}

Table checks_table(const CheckedResults& results) {
  std::vector<ComparedPoint> points;
  std::vector<const Check*> owners;
  for (const Check& check : results.checks) {
    points.insert(points.end(), check.points.begin(), check.points.end());
    owners.resize(points.size(), &check);
  }

  Table table;
  table.add_column({"method"}, owners, &Check::method);
  add_point_columns(table, points);
  if (results.is_sweep()) table.add_column({"case"}, owners, &Check::case_number);
  return table;
}

Json checks_json(const CheckedResults& results) {
  Json list = check_summary(results).json();
  for (size_t i = 0; i < results.checks.size(); ++i) {
    const Check& check = results.checks[i];
    if (check.reference.fitted_samples > 0) list[i]["model_evaluations"] = check.reference.fitted_samples;
    for (const char* fact : {kEvaluationsFact, kSettledFact}) {
      if (check.reference.details.facts.contains(fact))
        list[i][fact] = check.reference.details.facts.at(fact);
    }
    if (results.is_sweep()) {
      list[i]["values"] = results.case_values.at(check.case_number - 1);
    } else {
      list[i]["points"] = point_table(check).json();
    }
  }
  return {{"consistent", results.consistent()}, {"false_alarm_rate", kFalseAlarm}, {"checks", list}};
}

}  // namespace spall
