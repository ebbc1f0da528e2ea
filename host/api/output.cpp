#include <sstream>

#include "host/api/output_state.h"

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
    DataFrame& frame = frames[table.name];
    frame.name = table.name;
    const Json columns = table.json_by_column();
    for (const auto& [name, cells] : columns.items()) frame.columns.push_back(typed_column(name, cells));
  }
  return frames;
}

}  // namespace spall
