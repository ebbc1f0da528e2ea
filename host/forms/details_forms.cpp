#include "host/forms/details_forms.h"

#include "host/base/text.h"

namespace spall {
namespace {

/// About a screenful.
constexpr size_t kShortTableRows = 30;
constexpr size_t kMostDetailRows = 200;

std::string detail_table_text(Table table) {
  // A long table that runs over time, perhaps with several rows for each, is shown at its last time.
  if (table.rows.size() > kShortTableRows && table.columns[0].key == "time") {
    const Json last_time = table.rows.back().front();
    std::erase_if(table.rows, [&](const auto& row) { return row.front() != last_time; });
  }
  // A search may try hundreds of orders, and a survey have hundreds of readings, of which a sample tells
  // enough.
  return table.text(table.name == "orders" || table.name == kReadingsTable ? kShortTableRows
                                                                           : kMostDetailRows);
}

}  // namespace

std::string paragraphs(const Names& blocks) {
  Names filled = blocks;
  std::erase(filled, "");
  return join(filled, "\n");
}

std::string lines_of(const Names& lines) {
  std::string text;
  for (const std::string& line : lines) {
    if (!line.empty()) text += line + "\n";
  }
  return text;
}

std::string details_text(const Details& details) {
  Names facts;
  for (const auto& [name, value] : details.facts.items()) {
    // A map repeats a table.
    if (!value.is_object()) facts.push_back(fmt::format("  {}: {}", name, Table::cell_text(value)));
  }

  Names blocks = map_to_vector(details.tables, detail_table_text);
  blocks.push_back(lines_of(facts));
  blocks.push_back(lines_of(details.remarks));
  return paragraphs(blocks);
}

void add_details(Json& json, const Details& details) {
  json.update(details.facts);
  for (const Table& table : details.tables) json[table.name] = table.json();
  json["remarks"] = details.remarks;
  json["warnings"] = details.warnings;
}

}  // namespace spall
