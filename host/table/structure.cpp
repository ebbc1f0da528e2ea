#include "host/table/structure.h"

#include "host/base/text.h"
#include "host/table/values.h"

namespace spall {

const Names kUnitNames{"unit", "id",     "specimen", "sample", "structure", "core",
                       "item", "device", "member",   "path",   "name",      "profile"};
const Names kTimeNames{"time", "t",    "date",  "age",  "year",  "years",  "month",      "months",   "day",
                       "days", "week", "weeks", "hour", "hours", "cycles", "kilocycles", "timestamp"};

namespace {

class Survey {
 public:
  explicit Survey(const Cells& cells) : cells_(cells), head_(std::min<size_t>(cells.rows(), 400)) {
    std::vector<int> balance;
    for (size_t row = head_ / 2; row < head_; ++row) {
      balance.resize(std::max(balance.size(), cells.width(row)));
      for (size_t c = 0; c < cells.width(row); ++c)
        balance[c] += looks_like_value(cells.at(row, c)) ? 1 : (is_missing_mark(cells.at(row, c)) ? 0 : -1);
      widths_.push_back(count(row).filled);
    }
    std::sort(widths_.begin(), widths_.end());
    for (size_t c = 0; c < balance.size(); ++c) {
      if (balance[c] > 0) numeric_.push_back(c);
    }
  }

  struct Count {
    size_t filled = 0, values = 0;
  };
  Count count(size_t row) const {
    Count count;
    for (size_t c = 0; c < cells_.width(row); ++c) {
      count.filled += cells_.at(row, c).empty() ? 0 : 1;
      count.values += looks_like_value(cells_.at(row, c)) ? 1 : 0;
    }
    return count;
  }

  size_t usual_width() const { return widths_[widths_.size() / 2]; }
  bool is_wide(size_t row) const {
    return count(row).filled >= std::max((usual_width() + 1) / 2, std::min<size_t>(usual_width(), 2));
  }

  /// Whether the row has values wherever the body has them.
  bool fits_body(size_t row) const {
    const auto fits = [&](size_t c) {
      return looks_like_value(cells_.at(row, c)) || is_missing_mark(cells_.at(row, c));
    };
    const auto has_value = [&](size_t c) { return looks_like_value(cells_.at(row, c)); };
    return std::all_of(numeric_.begin(), numeric_.end(), fits) &&
           std::any_of(numeric_.begin(), numeric_.end(), has_value);
  }

  bool is_units(size_t row) const {
    static const Names units{"mm",    "cm", "m",    "in",    "ft",    "h",      "s",   "d",
                             "a",     "yr", "year", "years", "month", "months", "day", "days",
                             "hours", "mv", "kn",   "mpa",   "%",     "-"};
    for (size_t c = 0; c < cells_.width(row); ++c) {
      const std::string cell = lowercase(cells_.at(row, c));
      if (!without_unit(cell).empty() && !contains(units, cell) && cell.find('/') == std::string::npos)
        return false;
    }
    return true;
  }

  /// Sets the header and the units, and returns the first row of data.
  size_t find_head(Structure& structure) const {
    size_t first = 0;
    if (numeric_.empty()) {  // all text: a header and what follows
      while (first + 1 < head_ && !is_wide(first)) ++first;
      structure.header = first;
      return first + 1;
    }
    while (first + 1 < head_ && !fits_body(first)) ++first;
    // A title such as "Project, 1234" fits too, but a wider row of names comes after it.
    for (size_t row = first, widest = 0; row + 1 < std::min(head_, first + 30); ++row) {
      if (widest > 0 && widest < usual_width() && count(row).values == 0 &&
          count(row).filled >= usual_width()) {
        for (first = row + 1; first + 1 < head_ && !fits_body(first);) ++first;
        break;
      }
      widest = std::max(widest, count(row).filled);
    }
    for (size_t row = first; row-- > 0;) {
      if (!is_wide(row) || (count(row).values > 0 && !has_label_first(row))) continue;
      // Right under a full row of names, a row with values is faulty data, not the header.
      if (count(row).values > 0 && row > 0 && count(row - 1).values == 0 &&
          count(row - 1).filled >= count(row).filled)
        continue;
      const bool under_header = row > 0 && is_units(row) && is_wide(row - 1) && count(row - 1).values == 0 &&
                                count(row - 1).filled >= count(row).filled;
      if (under_header) structure.units = row;
      structure.header = under_header ? row - 1 : row;
      return row + 1;
    }
    // A header may be times or numbers of units after a label, as in "unit, 0, 250, 500".
    if (cells_.width(first) > 2 && has_label_first(first)) {
      structure.header = first;
      return first + 1;
    }
    while (first > 0 && is_wide(first - 1) && cells_.width(first - 1) == cells_.width(first))
      --first;  // faulty data, to be reported
    return first;
  }

 private:
  bool has_label_first(size_t row) const {
    size_t column = 0;
    while (row + 1 < cells_.rows() && column < cells_.width(row) && cells_.at(row, column).empty() &&
           cells_.at(row + 1, column).empty())
      ++column;
    const std::string label = lowercase(without_unit(cells_.at(row, column)));
    const bool usual = label.empty() || contains(kUnitNames, label) || contains(kTimeNames, label);
    const bool word_over_numbers =
        contains(numeric_, column) &&
        std::none_of(label.begin(), label.end(), [](char c) { return c >= '0' && c <= '9'; }) &&
        !is_missing_mark(label);
    return count(row).filled + 1 >= usual_width() && count(row).values >= 2 && (usual || word_over_numbers);
  }

  const Cells& cells_;
  size_t head_;
  std::vector<size_t> widths_, numeric_;
};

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
  static const Names summaries{"total",   "totals",  "sum",    "mean", "average", "min",  "max",
                               "minimum", "maximum", "median", "sd",   "stdev",   "count"};
  const std::string first = lowercase(cells.at(row, 0));
  const auto [filled, values] = survey.count(row);
  const bool sentence = first.find(' ') != std::string::npos && first.size() > 12;
  return contains(summaries, first.substr(0, first.find(':'))) ||
         (values == 0 && filled == 1 && (survey.usual_width() > 1 || sentence) && !is_missing_mark(first));
}

void check_widths(const Cells& cells, Structure& structure, const std::string& file) {
  const size_t model = structure.header.value_or(structure.rows[0]);
  size_t width = cells.width(model);
  // Without a header the first row may merely end in blanks.
  for (size_t i = 0;
       !structure.header && cells.separator != ' ' && i + 1 < std::min<size_t>(structure.rows.size(), 400);
       ++i) {
    width = std::max(width, std::min(cells.width(structure.rows[i]), cells.width(structure.rows[i + 1])));
  }
  std::vector<bool> used(width);
  for (size_t c = 0; c < width; ++c) used[c] = !cells.at(model, c).empty();
  for (const size_t row : structure.rows) {
    if (cells.width(row) > width || (cells.separator == ' ' && cells.width(row) < width)) {
      const char* hint = cells.separator == ','
                             ? "; if it has decimal commas, separate the cells by semicolons"
                         : cells.separator == ' ' ? "; between spaces, write NA for a missing value"
                                                  : "";
      refuse("{}:{}: has {}, but line {} has {}{}", file, cells.line(row), counted(cells.width(row), "cell"),
             cells.line(model), width, hint);
    }
    for (size_t c = 0; c < cells.width(row); ++c) used[c] = used[c] || !cells.at(row, c).empty();
  }
  for (size_t c = 0; c < width; ++c) {
    if (used[c]) structure.columns.push_back(c);
  }
  if (static_cast<double>(structure.rows.size()) * static_cast<double>(structure.columns.size()) > 1.4e8) {
    refuse("{}: with its blank cells, the table is beyond the limit of 256 MB for a data file", file);
  }
}

}  // namespace

std::string_view without_unit(std::string_view name) {
  return trim(name.substr(0, name.find_first_of("([")));
}

Structure find_structure(const Cells& cells, const std::string& file) {
  if (cells.rows() == 0) refuse("{}: is empty", file);
  const Survey survey(cells);
  Structure structure;
  const size_t first = survey.find_head(structure);
  size_t end = cells.rows();
  while (end > first + 1 && is_footer(cells, survey, end - 1)) --end;

  std::vector<size_t> titles, repeats, footers;
  for (size_t row = 0; row < cells.rows(); ++row) {
    if (row < first) {
      if (row != structure.header && row != structure.units) titles.push_back(cells.line(row));
    } else if (row >= end) {
      footers.push_back(cells.line(row));
    } else if (structure.header && same_cells(cells, row, *structure.header)) {
      repeats.push_back(cells.line(row));
    } else {
      structure.rows.push_back(static_cast<std::uint32_t>(row));
    }
  }
  if (structure.rows.empty()) refuse("{}: has no rows of data", file);
  check_widths(cells, structure, file);
  add_skipped(structure, titles, "title row");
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
  structure.rows.resize(cells.rows() - 1);
  std::iota(structure.rows.begin(), structure.rows.end(), 1);
  check_widths(cells, structure, file);
  return structure;
}

}  // namespace spall
