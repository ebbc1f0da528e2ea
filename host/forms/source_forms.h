// What was read from a table, as text and in JSON.
#pragma once

#include <spall/data.h>

#include "host/table/source.h"

namespace spall {

/// Empty if the data were not a table.
std::string source_text(const TableSource& source);
/// The same on one line.
std::string source_line(const TableSource& source);

/// It leaves out how the file was saved, so that one table gives one JSON.
void add_source(Json& json, const TableSource& source);

DataUsed data_used(const TableSource& source);

}  // namespace spall
