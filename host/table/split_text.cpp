// Delimited text into cells.
#include "host/base/text.h"
#include "host/table/cells.h"
#include "host/table/delimiter.h"
#include "host/table/splitter.h"
#include "host/table/values.h"
#include "host/table/vocabulary.h"

namespace spall {
namespace {

/// Whether the rows are named "#1", "#2" and so on: no line has digits but such ones.
bool hashes_are_data(std::string_view text) {
  constexpr size_t kLines = 200;
  size_t numbered = 0;
  for (Splitter lines(text, 0); !lines.is_done() && lines.line() < kLines; lines.skip_line()) {
    const std::string_view line = lines.rest_of_line();
    if (line.size() > 1 && line[0] == '#' && is_ascii_digit(line[1])) {
      ++numbered;
    } else if (numbered > 0 && !trim(line).empty()) {
      return false;
    }
  }
  return numbered > 1 &&
         2 * numbered + 2 > std::min<size_t>(std::count(text.begin(), text.end(), '\n'), kLines);
}

bool has_value(const Names& cells) { return std::any_of(cells.begin(), cells.end(), looks_like_value); }

/// Whether a line such as "#4,2,0.3" is one more of the rows before it, which start with a name and not a
/// number.
bool goes_on_named_rows(const Cells& cells, std::string_view line) {
  if (cells.rows() == 0) return false;
  const size_t last = cells.rows() - 1;
  const Names own = cells_of_line(line, cells.separator);
  return own.size() > 1 && own.size() == cells.width(last) && has_value(own) &&
         looks_like_value(cells.at(last, 1)) && !looks_like_value(cells.at(last, 0));
}

/// NumPy and NOAA write the header as a comment, and NOAA the units as a second. The lines of those.
std::vector<size_t> commented_header(std::string_view text, char separator) {
  std::array<std::string_view, 2> above{};  // the nearest first
  Splitter lines(text, 0);
  for (; !lines.is_done(); lines.skip_line()) {
    const std::string_view line = lines.rest_of_line();
    if (comment_mark(line) == 0 && !trim(line).empty()) break;
    above = {line.substr(comment_mark(line)), above[0]};
  }
  if (lines.is_done() || above[0].empty()) return {};
  const Names first = cells_of_line(lines.rest_of_line(), separator);
  if (first.size() < 2 || !has_value(first) || names_a_key(first[0])) return {};

  const auto fits = [&](const Names& names) { return names.size() == first.size() && !has_value(names); };
  const Names nearest = cells_of_line(above[0], separator);
  if (!fits(nearest)) return {};
  if (fits(cells_of_line(above[1], separator)) &&
      2 * std::count_if(nearest.begin(), nearest.end(), is_unit_of_measure) >= std::ssize(nearest))
    return {lines.line() - 2, lines.line() - 1};
  // Any sentence has words between spaces.
  if (separator == ' ' && std::none_of(nearest.begin(), nearest.end(), is_known_name)) return {};
  return {lines.line() - 1};
}

}  // namespace

Cells split_text(std::string text, const std::string& file, const TableOptions& options) {
  // Where plain spaces part the cells, another kind may still group the digits within one.
  const bool has_plain_space = text.find(' ') != std::string::npos;
  text = plain_spaces(std::move(text), true);
  if (!has_plain_space && text.find(' ') != std::string::npos) text = plain_spaces(std::move(text));

  // A spreadsheet's own hint, "sep=;", names the separator.
  const bool hinted = text.starts_with("sep=") && text.size() > 5 && text[5] == '\n';
  const bool numbered_rows = hashes_are_data(text);
  Cells cells;
  cells.separator =
      hinted && options.delimiter.empty() ? text[4] : find_separator(text, file, options, numbered_rows);
  std::vector<size_t> header_lines = commented_header(text, cells.separator);
  if (options.header_row && !contains(header_lines, static_cast<size_t>(*options.header_row)))
    header_lines = {static_cast<size_t>(*options.header_row)};

  Splitter splitter(text, cells.separator);
  if (hinted) splitter.skip_line();
  while (!splitter.is_done()) {
    const std::string_view line = splitter.rest_of_line();
    const size_t mark = comment_mark(line);
    const bool is_numbered = mark == 1 && line.size() > 1 && is_ascii_digit(line[1]) &&
                             (numbered_rows || goes_on_named_rows(cells, line));
    if (mark > 0 && contains(header_lines, splitter.line())) {
      splitter.skip(mark);
    } else if (mark > 0 && !is_numbered) {
      if (const auto code = declared_missing_code(line.substr(mark))) cells.declared_missing = {*code};
      cells.comment_lines.push_back(splitter.line());
      splitter.skip_line();
      continue;
    }
    cells.begin_row(splitter.line());
    splitter.read_row([&](std::string_view cell) { cells.add(cell); });
    if (cells.end_row()) {
      cells.last_row_is_quoted = line.starts_with('"');
    } else {
      ++cells.empty_rows;
    }
  }
  if (splitter.unclosed_line() != 0)
    refuse("{}:{}: a quote opens here and is never closed", file, splitter.unclosed_line());
  return cells;
}

}  // namespace spall
