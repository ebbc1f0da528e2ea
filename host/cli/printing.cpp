#include "host/cli/printing.h"

#include "host/base/log.h"
#include "host/base/text.h"
#include "host/report/summary.h"
#include "host/study/sensitivity.h"

namespace spall {
namespace {

std::string line(const std::string& text) { return text.empty() ? "" : text + "\n"; }
std::string block(const std::string& text) { return text.empty() ? "" : "\n" + text; }

Json result_json(const Result& result) {
  Json json{{"title", result.title}, {"model", result.model}, {"method", result.method()}};
  if (const auto& run = result.simulation) {
    json.update({{"backend", run->backend},
                 {"device", run->device},
                 {"paths", run->paths()},
                 {"seed", run->seed},
                 {"seconds", run->seconds},
                 {"complete", run->complete()},
                 {"stopped_by", kStopNames[static_cast<size_t>(run->stop)]}});
  } else {
    json["error_estimate"] = result.solutions[0].relative_error();
  }
  json["time_unit"] = result.time_unit;
  const Table curve = full_curve(result);
  for (size_t c = 0; c < curve.columns.size(); ++c)
    json[curve.columns[c].key] = map_to_vector(curve.rows, [&](const auto& row) { return row[c]; });
  json["target_pf"] = result.target_pf.value_or(kUndefined);
  json["service_life"] = service_life(result).value_or(kUndefined);
  add_details(json, details_of(result));
  return json;
}

std::string result_text(const Result& result) {
  return line(result.title) + line(provenance_line(result)) + block(short_curve(result).text(15)) +
         details_text(details_of(result)) +
         block(line(service_life_line(result)) +
               (result.simulation ? line(incomplete_line(*result.simulation)) : ""));
}

Json sweep_json(const ResultFile& sweep) {
  Json cases = Json::array();
  for (const Case& one : sweep.cases) {
    Json& entry = cases.emplace_back(Json{{"values", one.values}});
    if (!one.varied.empty()) entry["varied"] = one.varied;
    entry.update(one.result.has_curve()
                     ? result_json(one.result)
                     : Json{{"complete", false}, {"time", Json::array()}, {"pf", Json::array()}});
    for (const char* shared : {"title", "model", "time_unit"}) entry.erase(shared);
  }
  return {{"title", sweep.root.title},
          {"model", sweep.root.model},
          {"method", cases[0].value("method", sweep.analytic_method)},
          {"complete", sweep.complete()},
          {"time_unit", sweep.root.time_unit},
          {"keys", sweep.keys},
          {"cases", std::move(cases)},
          {"sensitivity", sensitivity_table(sweep).json()}};
}

/// A row for each case and time.
Table sweep_csv(const ResultFile& sweep) {
  Table table{"", "", {{"case"}}};
  for (const auto& key : sweep.keys) table.columns.push_back({key});
  const size_t leading = table.columns.size();
  for (size_t i = 0; i < sweep.cases.size(); ++i) {
    if (!sweep.cases[i].result.has_curve()) continue;
    const Table curve = full_curve(sweep.cases[i].result);
    const std::vector<size_t> places = map_to_vector(curve.columns, [&](const Table::Column& column) {
      const auto found =
          std::find_if(table.columns.begin() + static_cast<std::ptrdiff_t>(leading), table.columns.end(),
                       [&](const auto& known) { return known.key == column.key; });
      const auto place = static_cast<size_t>(found - table.columns.begin());
      if (found == table.columns.end()) table.add_column(column, Json::array());
      return place;
    });
    for (const auto& point : curve.rows) {
      auto& row = table.rows.emplace_back(std::vector<Json>{i + 1});
      for (const auto& key : sweep.keys) row.push_back(sweep.cases[i].values.at(key));
      row.resize(table.columns.size());
      for (size_t c = 0; c < point.size(); ++c) row[places[c]] = point[c];
    }
  }
  return table;
}

std::string sweep_text(const ResultFile& sweep) {
  const Result& first = sweep.cases[0].result;
  return line(sweep.root.title) +
         line(fmt::format("{}{}", counted(sweep.cases.size(), "case"),
                          first.has_curve() ? "; the first: " + provenance_line(first) : "")) +
         block(case_table(sweep).text(100)) + block(sensitivity_table(sweep).text()) +
         (sweep.complete() ? "" : "\nThe sweep is not complete; 'spall resume' finishes it.\n");
}

}  // namespace

void Printer::print(const std::function<std::string()>& text, const std::function<Table()>& csv,
                    const std::function<Json()>& json) const {
  const std::string output =
      format == Format::table ? text() : (format == Format::csv ? csv().csv() : dump_json(json()) + "\n");
  std::fwrite(output.data(), 1, output.size(), stdout);
}

void Printer::print(const Table& table, Json json) const {
  json[table.name] = table.json();
  print([&] { return table.text(); }, [&] { return table; }, [&] { return json; });
}

void Printer::print(const ResultFile& file) const {
  if (!file.is_sweep()) {
    print([&] { return result_text(file.root); }, [&] { return full_curve(file.root); },
          [&] { return result_json(file.root); });
    return give_warnings(details_of(file.root));
  }
  print([&] { return sweep_text(file); }, [&] { return sweep_csv(file); }, [&] { return sweep_json(file); });
  for (size_t i = 0, given = 0; i < file.cases.size() && given < 10; ++i) {
    if (!file.cases[i].result.has_curve()) continue;
    for (const auto& warning : details_of(file.cases[i].result).warnings)
      warn("case {}: {}", i + 1, (++given, warning));
  }
}

std::string details_text(const Details& details) {
  std::string text;
  for (const Table& table : details.tables) {
    Table shown = table;
    // A long table with several rows for each time is shown at its last time.
    if (table.rows.size() > 30 && table.columns[0].key == "time")
      std::erase_if(shown.rows, [&](const auto& row) { return row[0] != table.rows.back()[0]; });
    text += block(shown.text(table.name == "orders" ? 30 : 200));
  }
  std::string facts;
  for (const auto& [name, value] : details.facts.items())
    facts += fmt::format("  {}: {}\n", name, Table::cell_text(value));
  return text + block(facts) + block(line(join(details.remarks, "\n")));
}

void add_details(Json& json, const Details& details) {
  json.update(details.facts);
  for (const Table& table : details.tables) json[table.name] = table.json();
  json["remarks"] = details.remarks;
  json["warnings"] = details.warnings;
}

void give_warnings(const Details& details) {
  for (const auto& warning : details.warnings) warn("{}", warning);
}

}  // namespace spall
