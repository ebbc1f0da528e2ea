// Which rows of a file are titles, header and data.
#pragma once

#include "host/table/cells.h"

namespace spall {

struct Structure {
  std::optional<size_t> header;
  std::optional<size_t> units;  ///< a row of units under the header
  std::vector<std::uint32_t> rows;
  std::vector<size_t> columns;  ///< those that hold anything
  Names skipped;                ///< phrases such as "2 title rows (lines 1, 2)"
};

Structure find_structure(const Cells& cells, const std::string& file);
/// For cells whose first row is known to be the header, and the rest data.
Structure plain_structure(const Cells& cells, const std::string& file);

/// The usual names of the column that tells units apart, and of the time.
extern const Names kUnitNames, kTimeNames;

/// A header without its unit in brackets.
std::string_view without_unit(std::string_view name);

}  // namespace spall
