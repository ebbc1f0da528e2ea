// Which rows of a file are titles, header and data.
#pragma once

#include "host/table/cells.h"

namespace spall {

struct Structure {
  std::optional<size_t> header;
  Names names, units;  ///< for each column of the cells, as far as the header and a row of units give them
  std::vector<std::uint32_t> rows;
  std::vector<size_t> columns;  ///< those that hold anything
  std::vector<size_t> titles;   ///< the rows above the header
  Names skipped;                ///< phrases such as "2 title rows (lines 1, 2)"
};

/// `header_line` is from 1, or 0 for no header.
Structure find_structure(const Cells& cells, const std::string& file, std::optional<size_t> header_line);
/// For cells whose first row is known to be the header, and the rest data.
Structure plain_structure(const Cells& cells, const std::string& file);

}  // namespace spall
