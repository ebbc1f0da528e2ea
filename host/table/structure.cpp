#include "host/table/structure.h"

#include "host/base/text.h"
#include "host/table/header.h"
#include "host/table/values.h"
#include "host/table/vocabulary.h"

namespace spall {
namespace {

/// Enough to show what all rows are like.
constexpr size_t kTellingRows = 400;

void add_skipped(Structure& structure, const std::vector<size_t>& lines, std::string_view noun) {
  if (lines.empty()) return;
  const Names numbers = map_to_vector(std::span(lines).first(std::min<size_t>(lines.size(), 5)),
                                      [](size_t line) { return std::to_string(line); });
  structure.skipped.push_back(fmt::format("{} (line{} {}{})", counted(lines.size(), noun),
                                          lines.size() > 1 ? "s" : "", join(numbers),
                                          lines.size() > 5 ? ", ..." : ""));
}

bool same_cells(const Cells& cells, size_t a, size_t b) {
  for (size_t c = 0; c < cells.width(a); ++c) {
    if (cells.at(a, c) != cells.at(b, c)) return false;
  }
  return cells.width(a) == cells.width(b);
}

bool is_footer(const Cells& cells, const Survey& survey, size_t row) {
  constexpr size_t kShortestSentence = 13;
  const std::string_view first = cells.at(row, cells.at(row, 0).empty() ? 1 : 0);
  const auto [filled, values] = survey.count(row);
  const bool sentence = first.find(' ') != std::string::npos && first.size() >= kShortestSentence;
  const bool is_one_of_many = cells.at(row - 1, 0) == first;  // the last unit may be named "SD"
  const bool is_summary =
      !is_one_of_many && names_a_summary(first) && words_of(first.substr(0, first.find(':'))).size() == 1;
  return is_summary ||
         (values == 0 && filled == 1 && (survey.usual_width() > 1 || sentence) && !is_missing_mark(first));
}

/// R's write.table and a printed DataFrame give each row a name, and those names no cell in the header.
bool has_row_names(const Cells& cells, const Structure& structure) {
  if (!structure.header || cells.separator == 0) return false;
  std::set<std::string_view> seen;
  const size_t first = cells.at(structure.rows[0], 0) == "0" ? 0 : 1;
  bool counts_rows = cells.separator == ' ' || cells.separator == '\t';
  for (size_t i = 0; i < std::min(structure.rows.size(), kTellingRows); ++i) {
    const size_t row = structure.rows[i];
    if (cells.width(row) != structure.names.size() + 1 || !seen.insert(cells.at(row, 0)).second) return false;
    counts_rows = counts_rows && cells.at(row, 0) == std::to_string(first + i);
  }
  return cells.last_row_is_quoted || counts_rows;
}

[[noreturn]] void refuse_width(const Cells& cells, size_t row, size_t model, size_t width,
                               const std::string& file) {
  std::string hint;
  if (cells.separator == ',') hint = "; if it has decimal commas, separate the cells by semicolons";
  if (cells.separator == ' ')
    hint = "; between spaces, write NA for a missing value and quote a name of two words";
  refuse("{}:{}: has {}, but line {} has {}{}", file, cells.line(row), counted(cells.width(row), "cell"),
         cells.line(model), width, hint);
}

void find_columns(const Cells& cells, Structure& structure, const std::string& file) {
  constexpr double kMostCells = 1.4e8;  // as many as the largest file has commas for
  const size_t model = structure.header.value_or(structure.rows[0]);
  size_t width = structure.header ? structure.names.size() : cells.width(model);
  // Without a header the first row may merely end in blanks.
  for (size_t i = 0;
       !structure.header && cells.separator != ' ' && i + 1 < std::min(structure.rows.size(), kTellingRows);
       ++i)
    width = std::max(width, std::min(cells.width(structure.rows[i]), cells.width(structure.rows[i + 1])));
  // A workbook's cells cannot slip, so one beyond the header is just a remark with no name.
  for (size_t i = 0; !cells.sheet.empty() && i < structure.rows.size(); ++i)
    width = std::max(width, cells.width(structure.rows[i]));

  structure.names.resize(width);
  structure.units.resize(width);
  std::vector<char> used =
      map_to_vector(structure.names, [](const std::string& name) { return char{!name.empty()}; });
  for (const size_t row : structure.rows) {
    if (cells.width(row) > width || (cells.separator == ' ' && cells.width(row) < width))
      refuse_width(cells, row, model, width, file);
    for (size_t c = 0; c < cells.width(row); ++c) {
      if (!cells.at(row, c).empty()) used[c] = 1;
    }
  }
  for (size_t c = 0; c < width; ++c) {
    if (used[c] != 0) structure.columns.push_back(c);
  }
  if (static_cast<double>(structure.rows.size()) * static_cast<double>(structure.columns.size()) > kMostCells)
    refuse("{}: with its blank cells, the table is beyond the limit of 256 MB for a data file", file);
}

Head given_head(const Cells& cells, const Survey& survey, size_t line, const std::string& file) {
  if (line == 0) return {};
  for (size_t row = 0; row < cells.rows(); ++row) {
    if (cells.line(row) == line) return survey.head_at(row);
  }
  refuse("{}: `header_row={}`: that line holds nothing; lines count from 1, the empty ones too", file, line);
}

}  // namespace

Structure find_structure(const Cells& cells, const std::string& file, std::optional<size_t> header_line) {
  if (cells.rows() == 0)
    refuse("{}: is empty{}", file, cells.comment_lines.empty() ? "" : " but for comments");
  const Survey survey(cells);
  const Head head = header_line ? given_head(cells, survey, *header_line, file) : survey.find_head();
  Structure structure{head.header, head.names, head.units, {}, {}, {}, {}};
  size_t end = cells.rows();
  while (end > head.first_data + 1 && is_footer(cells, survey, end - 1)) --end;

  // Sort the rows.
  std::vector<size_t> repeats, footers;
  const auto repeats_head = [&](size_t row) {
    for (size_t model = head.first; model < head.first_data; ++model) {
      if (same_cells(cells, row, model)) return true;
    }
    return false;
  };
  for (size_t row = 0; row < head.first; ++row) structure.titles.push_back(row);
  for (size_t row = head.first_data; row < cells.rows(); ++row) {
    if (row >= end) {
      footers.push_back(cells.line(row));
    } else if (repeats_head(row)) {
      repeats.push_back(cells.line(row));
    } else {
      structure.rows.push_back(static_cast<std::uint32_t>(row));
    }
  }
  if (structure.rows.empty()) refuse("{}: has no rows of data", file);

  if (has_row_names(cells, structure)) structure.names.insert(structure.names.begin(), "");
  find_columns(cells, structure, file);

  add_skipped(structure, map_to_vector(structure.titles, [&](size_t row) { return cells.line(row); }),
              "title row");
  add_skipped(structure, cells.comment_lines, "comment");
  add_skipped(structure, repeats, "repeated header");
  add_skipped(structure, footers, "closing row");
  if (cells.empty_rows > 0) structure.skipped.push_back(counted(cells.empty_rows, "empty row"));
  return structure;
}

Structure plain_structure(const Cells& cells, const std::string& file) {
  if (cells.rows() < 2) refuse("{}: has no rows of data", file);
  Structure structure;
  structure.header = 0;
  for (size_t c = 0; c < cells.width(0); ++c) structure.names.push_back(plain_name(cells.at(0, c)));
  structure.rows.resize(cells.rows() - 1);
  std::iota(structure.rows.begin(), structure.rows.end(), 1);
  find_columns(cells, structure, file);
  return structure;
}

}  // namespace spall
