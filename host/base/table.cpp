#include "host/base/table.h"

#include "host/base/text.h"

namespace spall {
namespace {

std::string csv_text(std::string text) {
  const std::string_view start = trim(text);
  const bool formula =
      !start.empty() && std::string_view("=+-@").find(start.front()) != std::string_view::npos;
  if (formula || text.starts_with('\t') || text.starts_with('\r')) text.insert(0, "'");
  if (text.find_first_of(",;\"\n\r\t") == std::string::npos) return text;
  std::string quoted = "\"";
  for (const char c : text) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

std::string csv_cell(const Json& cell) {
  if (cell.is_null()) return "";
  if (cell.is_number_float())
    return std::isfinite(cell.get<double>()) ? fmt::format("{}", cell.get<double>()) : "";
  if (cell.is_number() || cell.is_boolean()) return cell.dump();
  return csv_text(cell.is_string() ? cell.get<std::string>() : dump_json(cell));
}

size_t display_width(const std::string& text) {
  return static_cast<size_t>(
      std::count_if(text.begin(), text.end(), [](char c) { return (c & 0xC0) != 0x80; }));
}

/// The smallest of 1, 2, 5, 10, 20, ... that leaves at most `most` rows.
size_t row_stride(size_t rows, size_t most) {
  for (size_t decade = 1; most > 0; decade *= 10) {
    for (const size_t stride : {decade, 2 * decade, 5 * decade}) {
      if (rows <= stride * most) return stride;
    }
  }
  return 1;
}

}  // namespace

void Table::add_column(Column column, const Json& cells) {
  rows.resize(std::max(rows.size(), cells.size()), std::vector<Json>(columns.size()));
  columns.push_back(std::move(column));
  for (size_t i = 0; i < rows.size(); ++i) rows[i].push_back(i < cells.size() ? cells[i] : Json());
}

std::string Table::cell_text(const Json& cell, const std::string& format) {
  if (cell.is_null()) return "-";
  if (cell.is_boolean()) return cell.get<bool>() ? "yes" : "no";
  if (cell.is_string()) return cell.get<std::string>();
  if (!cell.is_number_float()) return dump_json(cell);
  const auto value = cell.get<double>();
  return std::isfinite(value) ? fmt::format(fmt::runtime("{:" + format + "}"), value) : "-";
}

std::vector<size_t> Table::shown_rows(size_t most_rows) const {
  std::vector<size_t> shown;
  const size_t stride = row_stride(rows.size(), most_rows);
  for (size_t end = stride; end < rows.size() + stride; end += stride)
    shown.push_back(std::min(end, rows.size()) - 1);
  return shown;
}

std::string Table::text(size_t most_rows) const {
  std::vector<Names> lines{map_to_vector(columns, &Column::key)};
  for (const size_t i : shown_rows(most_rows)) {
    Names& line = lines.emplace_back();
    for (size_t c = 0; c < columns.size(); ++c) line.push_back(cell_text(rows[i][c], columns[c].format));
  }
  for (size_t c = 0; c < columns.size(); ++c) {
    size_t width = 0;
    for (const auto& line : lines) width = std::max(width, display_width(line[c]));
    const bool left = !rows.empty() && rows[0][c].is_string();
    for (auto& line : lines) line[c].insert(left ? line[c].size() : 0, width - display_width(line[c]), ' ');
  }
  std::string result = title.empty() ? "" : title + "\n";
  for (const auto& line : lines) {
    std::string text = "  " + join(line, "  ");
    result += text.erase(text.find_last_not_of(' ') + 1) + "\n";
  }
  if (lines.size() <= rows.size())
    result += message("  ({} of {} rows; `format=csv` or json gives all)\n", lines.size() - 1, rows.size());
  return result;
}

std::string Table::csv() const {
  return join(map_to_vector(columns, [](const Column& column) { return csv_text(column.key); }), ",") + "\n" +
         csv_rows();
}

std::string Table::csv_rows() const {
  std::string result;
  for (const auto& row : rows) result += join(map_to_vector(row, csv_cell), ",") + "\n";
  return result;
}

Json Table::json() const {
  Json list = Json::array();
  for (const auto& row : rows) {
    Json& object = list.emplace_back(Json::object());
    for (size_t c = 0; c < columns.size(); ++c) object[columns[c].key] = row[c];
  }
  return list;
}

Json Table::json_by_column() const {
  Json object = Json::object();
  for (size_t c = 0; c < columns.size(); ++c)
    object[columns[c].key] = map_to_vector(rows, [&](const auto& row) { return row[c]; });
  return object;
}

void to_json(Json& json, const Table& table) {
  json = {{"name", table.name},
          {"title", table.title},
          {"columns", map_to_vector(table.columns, &Table::Column::key)},
          {"rows", table.rows}};
}

void from_json(const Json& json, Table& table) {
  table = {json.at("name"), json.at("title"), {}, json.at("rows")};
  for (const auto& key : json.at("columns")) table.columns.push_back({key});
  for (auto& row : table.rows) row.resize(table.columns.size());
}

std::string dump_json(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

}  // namespace spall
