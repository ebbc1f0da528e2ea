#include "host/table/splitter.h"

#include "host/base/text.h"

namespace spall {

void Splitter::skip_line() {
  at_ += rest_of_line().size() + 1;
  ++line_;
}

void Splitter::skip_blanks() {
  while (peek() == ' ' || (peek() == '\t' && separator_ != '\t')) ++at_;
}

bool Splitter::pass_separator() {
  if (separator_ == ' ') skip_blanks();
  if (peek() == '\n') return false;
  if (separator_ != ' ') ++at_;
  return true;
}

std::string_view Splitter::next_cell() {
  skip_blanks();
  const bool quoted = peek() == '"';
  if (quoted) read_quoted();
  const size_t start = at_;
  while (!ends_cell(peek())) ++at_;
  if (separator_ == ' ') take_unit();
  const std::string_view rest = text_.substr(start, at_ - start);
  return quoted ? std::string_view(quoted_ += rest) : rest;
}

/// Between spaces, "time (h)" is still one cell.
void Splitter::take_unit() {
  constexpr size_t kLongestUnit = 40;
  const size_t open = text_.find_first_not_of(' ', at_);
  if (open == std::string_view::npos || (text_[open] != '(' && text_[open] != '[') || open == at_) return;
  const size_t length = text_.substr(open, kLongestUnit).find_first_of(")]\n");
  if (length != std::string_view::npos && text_[open + length] != '\n') at_ = open + length + 1;
}

void Splitter::read_quoted() {
  const size_t first_line = line_;
  quoted_.clear();
  for (++at_; at_ < text_.size(); ++at_) {
    if (text_[at_] == '"') {
      ++at_;
      if (peek() != '"') return;  // a doubled quote stands for one
    }
    if (text_[at_] == '\n') ++line_;
    quoted_ += text_[at_];
  }
  unclosed_line_ = first_line;
}

Names cells_of_line(std::string_view line, char separator) {
  Names cells;
  Splitter(line, separator).read_row([&](std::string_view cell) { cells.emplace_back(trim(cell)); });
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

size_t comment_mark(std::string_view line) {
  size_t indent = 0;
  while (indent < line.size() && (line[indent] == ' ' || line[indent] == '\t')) ++indent;
  line.remove_prefix(indent);
  if (line.starts_with("//") || line.starts_with("% ")) return indent + 2;
  if (!line.starts_with('#')) return 0;
  // A spreadsheet's error value, and '#' as the name of a first column, are cells.
  for (const std::string_view start :
       {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!", "#,", "#;", "#\t"}) {
    if (line.starts_with(start)) return 0;
  }
  return indent + 1;
}

}  // namespace spall
