// The cells of a file, before it is known which rows are titles, header and data.
#pragma once

#include <spall/data.h>

#include "host/base/common.h"

namespace spall {

constexpr size_t kDataLimitMegabytes = 256;

/// Stands in a workbook's cell for a formula that was saved without its value.
constexpr std::string_view kUncalculated = "#FORMULA!";

class Cells {
 public:
  void begin_row(size_t line);
  void add(std::string_view cell);
  /// Blank cells take no room unless one that holds something follows them in the row.
  void add_blanks(size_t count) { pending_blanks_ += count; }
  /// Drops the row if it holds nothing. Returns whether it stays.
  bool end_row();

  size_t rows() const { return rows_.size(); }
  size_t cells() const { return ends_.size(); }
  size_t line(size_t row) const { return rows_[row].line; }
  size_t width(size_t row) const {
    return (row + 1 < rows_.size() ? rows_[row + 1].first : ends_.size()) - rows_[row].first;
  }
  /// Empty past the end of the row.
  std::string_view at(size_t row, size_t column) const {
    if (column >= width(row)) return {};
    const size_t index = rows_[row].first + column;
    const size_t start = index == 0 ? 0 : ends_[index - 1];
    return {text_.data() + start, ends_[index] - start};
  }

  /// The character between cells: ' ' for runs of spaces, and 0 for one column or a workbook.
  char separator = 0;
  bool has_typed_numbers = false;   ///< as a workbook has: their decimal mark is ours, and needs no guessing
  bool last_row_is_quoted = false;  ///< whether it starts with a quote, as R's names of rows do
  size_t empty_rows = 0;
  std::vector<size_t> comment_lines;
  Names declared_missing;  ///< codes from a comment such as "# Missing: -99"

  // Of a workbook alone.
  std::string sheet;
  std::set<size_t> merged_columns;   ///< those with cells that are merged down over rows
  std::set<size_t> percent_columns;  ///< those with numbers that are shown times 100

 private:
  struct Row {
    std::uint32_t first, line;
  };
  std::string text_;
  std::vector<std::uint32_t> ends_;
  std::vector<Row> rows_;
  size_t pending_blanks_ = 0;
};

/// Finds the separator, unless the options give it, and splits.
Cells split_text(std::string text, const std::string& file, const TableOptions& options);

/// `sheet` is a name, a number from 1, or empty if only one sheet holds anything.
Cells read_workbook(std::string_view bytes, const std::string& file, const std::string& sheet);

/// The names, and then the rows from line 1. Numbers are written with the mark `decimal`, to every digit.
Cells read_frame(const DataFrame& frame, char decimal);

}  // namespace spall
