// Delimited text into cells.
#include "host/base/text.h"
#include "host/table/cells.h"
#include "host/table/values.h"

namespace spall {
namespace {

bool is_comment(std::string_view line) {
  line = trim(line);
  if (line.starts_with("//") || line.starts_with("% ")) return true;
  if (!line.starts_with('#')) return false;
  // A spreadsheet's error value, and '#' as the name of a first column, are cells.
  for (const std::string_view start :
       {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!", "#,", "#;", "#\t"}) {
    if (line.starts_with(start)) return false;
  }
  return true;
}

class Splitter {
 public:
  Splitter(std::string_view text, char separator) : text_(text), separator_(separator) {}

  /// Stops at `most_rows`. `unclosed_line` is then the line of a quote that never closes, or 0.
  Cells split(size_t most_rows = std::numeric_limits<size_t>::max()) {
    Cells cells;
    cells.separator = separator_;
    for (; at_ < text_.size() && cells.rows() < most_rows; ++at_, ++line_) {
      const std::string_view line = text_.substr(at_, text_.find('\n', at_) - at_);
      if (is_comment(line)) {
        cells.comment_lines.push_back(line_);
        at_ += line.size();
        continue;
      }
      cells.begin_row(line_);
      do {
        cells.add(next_cell());
      } while (pass_separator());
      if (!cells.end_row()) ++cells.empty_rows;
    }
    return cells;
  }

  size_t unclosed_line = 0;

 private:
  char peek() const { return at_ < text_.size() ? text_[at_] : '\n'; }
  bool ends_cell(char c) const { return c == '\n' || c == separator_ || (separator_ == ' ' && c == '\t'); }

  void skip_blanks() {
    while (peek() == ' ' || (peek() == '\t' && separator_ != '\t')) ++at_;
  }

  bool pass_separator() {
    if (separator_ == ' ') skip_blanks();
    if (peek() == '\n') return false;
    if (separator_ != ' ') ++at_;
    return true;
  }

  std::string_view next_cell() {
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
  void take_unit() {
    const size_t open = text_.find_first_not_of(' ', at_);
    if (open == std::string_view::npos || (text_[open] != '(' && text_[open] != '[') || open == at_) return;
    const size_t length = text_.substr(open, 40).find_first_of(")]\n");
    if (length != std::string_view::npos && text_[open + length] != '\n') at_ = open + length + 1;
  }

  void read_quoted() {
    const size_t first_line = line_;
    quoted_.clear();
    for (++at_; at_ < text_.size(); ++at_) {
      if (text_[at_] == '"' && (++at_, peek() != '"')) return;
      if (text_[at_] == '\n') ++line_;
      quoted_ += text_[at_];
    }
    unclosed_line = first_line;
  }

  std::string_view text_;
  char separator_;
  size_t at_ = 0, line_ = 1;
  std::string quoted_;
};

constexpr size_t kSampleRows = 400;

struct Trial {
  double split_rows = 0;  ///< the share of rows with several cells
  double values = 0;      ///< the share of cells that are numbers, dates or missing
};

/// Titles are at the top, so this looks at the lower half of the first rows.
Trial try_separator(std::string_view text, char separator) {
  const Cells cells = Splitter(text, separator).split(kSampleRows);
  Trial trial;
  double rows = 0;
  double count = 0;
  for (size_t row = cells.rows() / 2; row < cells.rows(); ++row) {
    ++rows;
    trial.split_rows += cells.width(row) > 1 ? 1 : 0;
    for (size_t c = 0; c < cells.width(row); ++c, ++count)
      trial.values += looks_like_value(cells.at(row, c)) || is_missing_mark(cells.at(row, c)) ? 1 : 0;
  }
  return {trial.split_rows / std::max(rows, 1.0), trial.values / std::max(count, 1.0)};
}

/// Lines such as "4,25" may be two columns of whole numbers or one with decimal commas.
bool commas_are_decimal(std::string_view text, const std::string& file, char decimal) {
  const Cells lines = Splitter(text, 0).split(kSampleRows);
  size_t first = lines.rows();
  while (first > 0 && (looks_like_value(lines.at(first - 1, 0)) || is_missing_mark(lines.at(first - 1, 0))))
    --first;
  if (2 * (lines.rows() - first) < lines.rows()) return false;
  bool sure = false;
  for (size_t row = first; row < lines.rows(); ++row) {
    const std::string_view line = lines.at(row, 0);
    const size_t comma = line.find(',');
    if (is_missing_mark(line)) continue;
    if (std::count(line.begin(), line.end(), ',') > 1 || line.find('.') != std::string_view::npos)
      return false;
    sure = sure || comma == std::string_view::npos ||
           (line.substr(comma).starts_with(",0") && line.size() > comma + 2);
  }
  if (decimal != 0) return decimal == ',';
  if (first > 0) {
    const Cells header = Splitter(text, ',').split(first);
    if (header.rows() == first && header.width(first - 1) <= 2) return header.width(first - 1) == 1;
  }
  if (sure) return true;
  refuse(
      "{}:{}: '{}' is ambiguous: two columns, or one number with a decimal comma; add a header, or give "
      "`decimal=point` or `decimal=comma`",
      file, lines.line(first), excerpt(lines.at(first, 0)));
}

char find_separator(std::string_view text, const std::string& file, char decimal) {
  const Trial comma = try_separator(text, ',');
  const Trial space = try_separator(text, ' ');
  for (const char separator : {';', '|', '\t'}) {
    const Trial trial = try_separator(text, separator);
    const bool only_padding =
        separator == '\t' && (comma.values > trial.values || space.values > trial.values + 0.25);
    if (trial.split_rows >= 0.5 && !only_padding) return separator;
  }
  const Trial whole = try_separator(text, 0);
  if (space.split_rows >= 0.5 && whole.values < 0.5 && space.values > 0 &&
      (comma.split_rows < 0.5 || space.values > comma.values))
    return ' ';
  if (comma.split_rows > 0 && commas_are_decimal(text, file, decimal)) return 0;
  // One column may still end its rows with a separator, or have a second that is mostly empty.
  for (const char separator : {';', '\t', ','}) {
    if (try_separator(text, separator).values > whole.values) return separator;
  }
  return comma.split_rows >= 0.5 ? ',' : 0;
}

}  // namespace

Cells split_text(std::string_view text, const std::string& file, char decimal) {
  // A spreadsheet's own hint, "sep=;", names the separator.
  const bool hinted = text.starts_with("sep=") && text.size() > 5 && text[5] == '\n';
  const char separator = hinted ? text[4] : find_separator(text.substr(0, 1 << 20), file, decimal);
  Splitter splitter(hinted ? text.substr(5) : text, separator);
  Cells cells = splitter.split();
  if (splitter.unclosed_line != 0)
    refuse("{}:{}: a quote opens here and is never closed", file, splitter.unclosed_line);
  if (hinted) --cells.empty_rows;
  return cells;
}

}  // namespace spall
