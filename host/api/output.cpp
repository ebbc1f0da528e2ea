#include <sstream>

#include "host/api/output_state.h"
#include "host/report/chart_json.h"
#include "host/report/markup.h"
#include "host/report/svg.h"

namespace spall {
namespace {

DataColumn typed_column(const std::string& name, const Json& cells) {
  const auto is_figure = [](const Json& cell) { return cell.is_number() || cell.is_null(); };
  if (std::all_of(cells.begin(), cells.end(), is_figure))
    return {name, map_to_vector(cells, [](const Json& cell) {
              return cell.is_null() ? kUndefined : cell.get<double>();
            })};
  return {name, map_to_vector(cells,
                              [](const Json& cell) { return cell.is_null() ? "" : Table::cell_text(cell); })};
}

DataFrame frame_of(const Table& table) {
  DataFrame frame{{}, table.name};
  const Json columns = table.json_by_column();
  for (const auto& [name, cells] : columns.items()) frame.columns.push_back(typed_column(name, cells));
  return frame;
}

}  // namespace

std::string Output::printed(Format format) const {
  std::ostringstream stream;
  stream.exceptions(std::ios::badbit);  // else running out of memory would cut the text short, unseen
  print(stream, format);
  return std::move(stream).str();
}

void Output::print(std::ostream& stream, Format format) const { state_->print(stream, format); }

void WholeOutput::print(std::ostream& stream, Format format) const {
  switch (format) {
    case Format::table: stream << text(); break;
    case Format::csv: stream << table().csv(); break;
    case Format::json: stream << dump_json(json()) << '\n'; break;
  }
}

DataFrame Output::frame() const { return frame_of(state_->table()); }

std::vector<Picture> Output::pictures() const {
  std::map<std::string, int> seen;
  return map_to_vector(state_->charts(), [&](const auto& named) {
    const int number = ++seen[named.first];
    const std::string name = number == 1 ? named.first : fmt::format("{}-{}", named.first, number);
    return Picture{name, svg_file({named.second}), dump_json(chart_json(named.second))};
  });
}

std::string Output::html() const {
  constexpr size_t kShownRows = 15;
  std::string html;
  for (const std::string& finding : state_->findings()) html += html_paragraph(finding);
  html += html_table(state_->short_table(), kShownRows);
  if (const NamedCharts charts = state_->charts(); !charts.empty()) html += html_figure(charts[0].second);
  return html + html_warnings(warnings());
}

NamedCharts by_title(const std::vector<Chart>& charts) {
  return map_to_vector(charts, [](const Chart& chart) { return std::pair(chart.title, chart); });
}

const Names& Output::warnings() const { return state_->warnings; }
const std::vector<SavedFile>& Output::saved() const { return state_->saved; }

CaseValues case_values_of(const Json& values) {
  CaseValues typed;
  for (const auto& [key, value] : values.items()) {
    if (value.is_null()) {
      typed[key] = std::monostate();
    } else if (value.is_number()) {
      typed[key] = value.get<double>();
    } else {
      typed[key] = value.is_string() ? value.get<std::string>() : dump_json(value);
    }
  }
  return typed;
}

std::map<std::string, double> figures_of(const Details& details) {
  std::map<std::string, double> figures;
  for (const auto& [name, value] : details.facts.items()) {
    if (value.is_number()) figures[name] = value.get<double>();
    if (value.is_boolean()) figures[name] = value.get<bool>() ? 1 : 0;
    if (value.is_null()) figures[name] = kUndefined;  // as a file stores it
  }
  return figures;
}

std::map<std::string, DataFrame> tables_of(const Details& details) {
  std::map<std::string, DataFrame> frames;
  for (const Table& table : details.tables) {
    frames[table.name] = frame_of(table);
  }
  return frames;
}

}  // namespace spall
