// The cells of a file, before it is known which rows are titles, header and data.
#pragma once

#include <spall/data.h>

#include "host/base/common.h"

namespace spall {

constexpr size_t kDataLimitMegabytes = 256;

class Cells {
 public:
  void begin_row(size_t line) {
    rows_.push_back({static_cast<std::uint32_t>(ends_.size()), static_cast<std::uint32_t>(line)});
  }
  void add(std::string_view cell);
  /// Drops the row's empty cells at its end, and the row itself if nothing is left. Returns whether it stays.
  bool end_row();

  size_t rows() const { return rows_.size(); }
  size_t cells() const { return ends_.size(); }
  size_t line(size_t row) const { return rows_[row].line; }
  size_t width(size_t row) const {
    return (row + 1 < rows_.size() ? rows_[row + 1].first : ends_.size()) - rows_[row].first;
  }
  /// Empty past the end of the row.
  std::string_view at(size_t row, size_t column) const;

  /// ',' ';' '\t' '|', ' ' for runs of spaces, or 0 for one column or a workbook.
  char separator = 0;
  bool has_typed_numbers = false;  ///< as a workbook has: their decimal mark is ours, and needs no guessing
  size_t empty_rows = 0;
  std::vector<size_t> comment_lines;

 private:
  struct Row {
    std::uint32_t first, line;
  };
  std::string text_;
  std::vector<std::uint32_t> ends_;
  std::vector<Row> rows_;
};

/// Finds the separator and splits. `decimal` is ',' or '.' if the user has said which, else 0.
Cells split_text(std::string_view text, const std::string& file, char decimal);

/// `sheet` is a name, a number from 1, or empty if only one sheet holds anything.
Cells read_workbook(std::string_view bytes, const std::string& file, const std::string& sheet);

/// The names, and then the rows from line 1. Numbers are written with the mark `decimal`, to every digit.
Cells read_frame(const DataFrame& frame, char decimal);

}  // namespace spall
