#include "host/forms/source_forms.h"

#include "host/base/text.h"
#include "host/forms/details_forms.h"

namespace spall {
namespace {

std::string listed_columns(const Names& columns) {
  return first_few(
      map_to_vector(columns, [](const std::string& name) { return fmt::format("'{}'", excerpt(name)); }));
}

}  // namespace

std::string source_text(const TableSource& source) {
  if (source.roles.empty()) return "";
  const std::string span = source.rows > 1
                               ? fmt::format("lines {} to {}", source.first_line, source.last_line)
                               : fmt::format("line {}", source.first_line);
  Names lines{fmt::format("Read {} of {} ({}; {}){}", counted(source.rows, "row"), source.file, span,
                          source.form, source.layout.empty() ? "" : ", with " + source.layout)};
  for (const TableSource::Role& role : source.roles) {
    const std::string unit = role.unit.empty() ? "no unit stated" : excerpt(role.unit);
    lines.push_back(fmt::format("  {}: {}{}", role.name, listed_columns(role.columns),
                                role.has_unit ? " (" + unit + ")" : ""));
  }
  if (!source.unused.empty()) lines.push_back("  not used: " + listed_columns(source.unused));
  return lines_of(lines);
}

std::string source_line(const TableSource& source) {
  return join(split(trim(source_text(source)), '\n'), ";");
}

void add_source(Json& json, const TableSource& source) {
  json["columns"] = Json::object();
  json["column_units"] = Json::object();
  for (const TableSource::Role& role : source.roles) {
    json["columns"][role.name] = role.columns.size() == 1 ? Json(role.columns[0]) : Json(role.columns);
    if (!role.unit.empty()) json["column_units"][role.name] = role.unit;
  }
  json["unused_columns"] = source.unused;
  json["rows_used"] = source.rows;
}

DataUsed data_used(const TableSource& source) {
  DataUsed used{{}, {}, source.unused, source.rows, source_text(source)};
  for (const TableSource::Role& role : source.roles) {
    used.columns[role.name] = role.columns;
    if (!role.unit.empty()) used.units[role.name] = role.unit;
  }
  return used;
}

}  // namespace spall
