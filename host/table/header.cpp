#include "host/table/header.h"

#include "host/base/text.h"
#include "host/table/values.h"
#include "host/table/vocabulary.h"

namespace spall {
namespace {

constexpr size_t kSurveyedRows = 400;

/// A column's width and type in the USGS's RDB format, such as "10d".
bool is_rdb_format(std::string_view cell) {
  return cell.size() <= 4 && std::string_view("sdnSDN").find(cell.back()) != std::string_view::npos &&
         std::all_of(cell.begin(), cell.end() - 1, is_ascii_digit);
}

bool is_drawn_line(std::string_view cell) {
  return cell.size() > 2 && cell.find_first_not_of("-=:+_") == std::string_view::npos;
}

template <class Test>
bool all_filled(const Names& cells, const Test& test) {
  return std::all_of(cells.begin(), cells.end(),
                     [&](const std::string& cell) { return cell.empty() || test(cell); });
}

}  // namespace

Survey::Survey(const Cells& cells) : cells_(cells) {
  const size_t rows = std::min(cells.rows(), kSurveyedRows);
  for (size_t row = 0; row < rows; ++row) counts_.push_back(count_cells(row));

  // Titles are at the top, so the lower half stands for the body.
  std::vector<int> balance;
  std::vector<size_t> widths;
  for (size_t row = rows / 2; row < rows; ++row) {
    balance.resize(std::max(balance.size(), cells.width(row)));
    for (size_t c = 0; c < cells.width(row); ++c) {
      const std::string_view cell = cells.at(row, c);
      if (looks_like_value(cell)) {
        ++balance[c];
      } else if (!is_missing_mark(cell) && !cell.starts_with('<')) {
        --balance[c];
      }
    }
    widths.push_back(counts_[row].filled);
  }
  std::sort(widths.begin(), widths.end());
  usual_width_ = widths[widths.size() / 2];
  for (size_t c = 0; c < balance.size(); ++c) {
    if (balance[c] > 0) numeric_.push_back(c);
  }
}

Survey::Count Survey::count_cells(size_t row) const {
  Count count;
  for (size_t c = 0; c < cells_.width(row); ++c) {
    count.filled += cells_.at(row, c).empty() ? 0 : 1;
    count.values += looks_like_value(cells_.at(row, c)) ? 1 : 0;
  }
  return count;
}

Names Survey::row_names(size_t row) const {
  Names names;
  for (size_t c = 0; c < cells_.width(row); ++c) names.push_back(plain_name(cells_.at(row, c)));
  return names;
}

bool Survey::is_wide(size_t row) const {
  return count(row).filled >= std::max((usual_width_ + 1) / 2, std::min<size_t>(usual_width_, 2));
}

/// Whether the row has values wherever the body has them.
bool Survey::fits_body(size_t row) const {
  const auto has_value = [&](size_t c) { return looks_like_value(cells_.at(row, c)); };
  const auto fits = [&](size_t c) { return has_value(c) || is_missing_mark(cells_.at(row, c)); };
  return std::all_of(numeric_.begin(), numeric_.end(), fits) &&
         std::any_of(numeric_.begin(), numeric_.end(), has_value);
}

size_t Survey::first_of_body() const {
  constexpr size_t kMostTitles = 30;
  const auto next_fitting = [&](size_t row) {
    while (row + 1 < counts_.size() && !fits_body(row)) ++row;
    return row;
  };
  // A title such as "Project, 1234" fits too, but a wider row of names comes after it.
  const size_t first = next_fitting(0);
  size_t widest = 0;
  for (size_t row = first; row + 1 < std::min(counts_.size(), first + kMostTitles); ++row) {
    if (widest > 0 && widest < usual_width_ && count(row).values == 0 && count(row).filled >= usual_width_)
      return next_fitting(row + 1);
    widest = std::max(widest, count(row).filled);
  }
  return first;
}

/// A header may be times or numbers of units after a label, as in "unit, 0, 250, 500".
bool Survey::has_label_first(size_t row) const {
  size_t column = 0;
  while (row + 1 < cells_.rows() && column < cells_.width(row) && cells_.at(row, column).empty() &&
         cells_.at(row + 1, column).empty())
    ++column;
  const std::string_view label = without_unit(cells_.at(row, column));
  const bool is_key =
      names_a_key(label) && !cells_.at(row, column).starts_with('[');  // "[1]" is from R's console
  const bool has_label_last = is_named_as(cells_.at(row, cells_.width(row) - 1), kUnitNames);
  const bool word_over_numbers = contains(numeric_, column) &&
                                 std::none_of(label.begin(), label.end(), is_ascii_digit) &&
                                 !is_missing_mark(label) && !is_spoilt_value(label);
  return count(row).filled + 1 >= usual_width_ && count(row).values >= 2 &&
         (is_key || word_over_numbers || has_label_last);
}

bool Survey::has_names_above(size_t row) const {
  return row > 0 && count(row - 1).values == 0 && count(row - 1).filled >= count(row).filled;
}

/// In a pivot table, pandas writes the name of the values over each of the times.
bool Survey::is_under_one_name(size_t row) const {
  return row > 0 && cells_.at(row - 1, 0).empty() && !cells_.at(row - 1, 1).empty() &&
         cells_.at(row - 1, 1) == cells_.at(row - 1, 2);
}

/// Units may be numbered under a name that is merged over them, beside one that is merged over both rows.
bool Survey::is_under_merged_name(size_t row) const {
  return row > 0 && count(row - 1).values == 0 && count(row - 1).filled > 1 &&
         cells_.width(row) > cells_.width(row - 1) && cells_.at(row, 0).empty() &&
         !cells_.at(row - 1, 0).empty() && !cells_.at(row + 1, 0).empty();
}

/// A first row of data with a fault in it is to be reported, as a later one would be, not taken for the
/// header.
bool Survey::is_faulty_data(size_t row) const {
  if (count(row).values > 0) {
    const bool is_pivot = is_under_one_name(row) || (row + 1 < cells_.rows() && is_index_names(row + 1));
    return !has_label_first(row) || (has_names_above(row) && !is_pivot);
  }
  if (is_units(row) || is_rule(row)) return false;

  const auto is_spoilt = [&](size_t c) { return is_spoilt_value(cells_.at(row, c)); };
  const auto is_no_name = [&](size_t c) { return is_spoilt(c) || is_missing_mark(cells_.at(row, c)); };
  const auto spoilt = std::count_if(numeric_.begin(), numeric_.end(), is_spoilt);
  if (std::all_of(numeric_.begin(), numeric_.end(), is_no_name) && !names_a_key(cells_.at(row, 0)))
    return spoilt <= 1 || has_names_above(row);
  if (!has_names_above(row)) return false;

  // Of two rows of words, the upper is the header if it alone has a name that is known.
  const Names above = row_names(row - 1);
  const Names own = row_names(row);
  const auto is_plain_name = [](const std::string& name) {
    return words_of(name).size() <= 2 && is_known_name(name);
  };
  const bool repeats_a_name = std::adjacent_find(above.begin(), above.end()) != above.end();
  return !repeats_a_name && std::any_of(above.begin(), above.end(), is_plain_name) &&
         std::none_of(own.begin(), own.end(), is_known_name);
}

/// ",0" over rows that are numbered from 0, as pandas writes values that have no name.
bool Survey::is_default_header(size_t row) const {
  return row + 2 < cells_.rows() && cells_.at(row, 0).empty() && cells_.at(row, 1) == "0" &&
         cells_.width(row) == 2 && !cells_.at(row + 1, 0).empty() && !cells_.at(row + 2, 0).empty();
}

bool Survey::is_units(size_t row) const {
  const Names cells = row_names(row);
  const auto known = static_cast<size_t>(std::count_if(cells.begin(), cells.end(), is_unit_of_measure));
  // A long row may hold a few that are not listed.
  return count(row).values == 0 &&
         (known == count(row).filled || (known >= 3 && 3 * known >= 2 * count(row).filled));
}

/// A line that is drawn under the header, or the formats that stand there in an RDB file.
bool Survey::is_rule(size_t row) const {
  const Names cells = row_names(row);
  return all_filled(cells, is_drawn_line) ||
         (has_names_above(row) && all_filled(cells, is_rdb_format) && !all_filled(cells, is_unit_of_measure));
}

/// Under a header of several rows, pandas names the index in a row of its own.
bool Survey::is_index_names(size_t row) const {
  return row + 1 < cells_.rows() && cells_.width(row) < cells_.width(row + 1) && count(row).values == 0 &&
         !cells_.at(row + 1, 0).empty() && all_filled(row_names(row), names_a_key);
}

Head Survey::head_at(size_t row) const {
  Head head{row, row_names(row), {}, row, row + 1};

  // A name in a cell that is merged over two rows is in the upper one.
  const bool has_upper_row = row > 0 && cells_.line(row - 1) + 1 == cells_.line(row) &&
                             count(row - 1).filled > 1 && count(row - 1).values == 0;
  for (size_t c = 0; has_upper_row && c < cells_.width(row - 1); ++c) {
    head.names.resize(std::max(head.names.size(), c + 1));
    if (!head.names[c].empty() || cells_.at(row - 1, c).empty()) continue;
    head.names[c] = plain_name(cells_.at(row - 1, c));
    head.first = row - 1;
  }

  constexpr size_t kMostRowsUnder = 3;
  for (; head.first_data + 1 < cells_.rows() && head.first_data <= row + kMostRowsUnder; ++head.first_data) {
    const size_t next = head.first_data;
    if (is_rule(next)) continue;
    if (is_index_names(next)) {
      head.names.resize(std::max(head.names.size(), cells_.width(next)));
      for (size_t c = 0; c < cells_.width(next); ++c) head.names[c] = plain_name(cells_.at(next, c));
      continue;
    }
    const auto over_numbers = [&](size_t c) { return !is_missing_mark(cells_.at(next, c)); };
    if (!head.units.empty() || !is_units(next) ||
        (std::none_of(numeric_.begin(), numeric_.end(), over_numbers) &&
         !all_filled(row_names(next), is_missing_mark)))
      break;
    head.units = row_names(next);
  }
  return head;
}

Head Survey::find_head() const {
  if (numeric_.empty()) {  // all text: a header and what follows
    size_t row = 0;
    while (row + 1 < counts_.size() && !is_wide(row)) ++row;
    return head_at(row);
  }

  size_t first = first_of_body();
  if (first + 1 < cells_.rows() && is_under_one_name(first) && has_label_first(first)) return head_at(first);
  if (first + 1 < cells_.rows() && is_under_merged_name(first)) return head_at(first);
  for (size_t row = first; row-- > 0;) {
    if (!is_wide(row) || is_faulty_data(row) || is_rule(row)) continue;
    const bool under_header =
        row > 0 && is_wide(row - 1) && (is_units(row) || is_index_names(row)) && has_names_above(row);
    if (!under_header) return head_at(row);
  }
  if (first + 1 < cells_.rows() &&
      ((cells_.width(first) > 2 && has_label_first(first)) || is_default_header(first)))
    return head_at(first);

  // The header of a lone column of pandas, ",load", has too few names to be wide.
  if (first > 0 && cells_.width(first - 1) == cells_.width(first) && cells_.at(first - 1, 0).empty() &&
      !is_faulty_data(first - 1))
    return head_at(first - 1);
  while (first > 0 && is_wide(first - 1) && cells_.width(first - 1) == cells_.width(first))
    --first;  // faulty data
  return {std::nullopt, {}, {}, first, first};
}

}  // namespace spall
