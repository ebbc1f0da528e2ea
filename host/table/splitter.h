// Delimited text, cell by cell.
#pragma once

#include "host/base/common.h"

namespace spall {

class Splitter {
 public:
  /// `separator` is as in Cells.
  Splitter(std::string_view text, char separator) : text_(text), separator_(separator) {}

  bool is_done() const { return at_ >= text_.size(); }
  size_t line() const { return line_; }
  std::string_view rest_of_line() const { return text_.substr(at_, text_.find('\n', at_) - at_); }
  void skip(size_t bytes) { at_ += bytes; }
  void skip_line();

  /// Gives each cell of the next row to `take`. A quoted one may run over several lines.
  template <class Take>
  void read_row(const Take& take) {
    do {
      take(next_cell());
    } while (pass_separator());
    ++at_;
    ++line_;
  }

  /// Where a quote opened that never closes, or 0.
  size_t unclosed_line() const { return unclosed_line_; }

 private:
  char peek() const { return at_ < text_.size() ? text_[at_] : '\n'; }
  bool ends_cell(char c) const { return c == '\n' || c == separator_ || (separator_ == ' ' && c == '\t'); }
  void skip_blanks();
  bool pass_separator();
  std::string_view next_cell();
  void take_unit();
  void read_quoted();

  std::string_view text_;
  char separator_;
  size_t at_ = 0, line_ = 1, unclosed_line_ = 0;
  std::string quoted_;
};

/// The cells of one line, trimmed, without the blank ones at its end.
Names cells_of_line(std::string_view line, char separator);

/// The length of the mark that makes the line a comment, with any blanks before it. 0 for another line.
size_t comment_mark(std::string_view line);

}  // namespace spall
