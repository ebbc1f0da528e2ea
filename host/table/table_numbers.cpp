// The numbers in a table's cells.
#include "host/base/log.h"
#include "host/base/text.h"
#include "host/table/data_table.h"
#include "host/table/values.h"

namespace spall {

void DataTable::choose_decimal_mark() {
  constexpr size_t kEnoughCells = 10'000;
  if (!options_.decimal.empty()) {
    decimal_ = options_.decimal == "comma" ? ',' : '.';
    return;
  }
  // Cells that only one mark can explain.
  size_t points = 0;
  size_t commas = 0;
  size_t open_commas = 0;
  std::string_view open_point;
  for (size_t row = 0; row < rows() && points + commas < kEnoughCells; ++row) {
    for (size_t c = 0; c < std::min(columns(), cells_.width(structure_.rows[row])); ++c) {
      const std::string_view text = cell(row, c);
      if (std::none_of(text.begin(), text.end(), [](char mark) { return mark == '.' || mark == ','; }) ||
          is_ignored(c))
        continue;
      const bool by_point = read_number(text, '.').has_value();
      const bool by_comma = read_number(text, ',').has_value();
      points += by_point && !by_comma ? 1 : 0;
      commas += by_comma && !by_point ? 1 : 0;
      open_commas += by_comma && by_point && text.find(',') != std::string_view::npos ? 1 : 0;
      if (by_comma && by_point && contains(text, '.')) open_point = text;
    }
  }
  if (points + commas == 0 && !cells_.has_typed_numbers) check_thousands();
  const bool by_custom = points + commas == 0 && open_commas > 0 && cells_.separator == ';';
  decimal_ = !cells_.has_typed_numbers && (commas > points || by_custom) ? ',' : '.';
  grouping_is_sure_ = decimal_ == '.' && points > 0 && cells_.separator == ',';
  if (points + commas == 0 && decimal_ == '.' && cells_.separator == ';' && !open_point.empty()) {
    warn(
        "{}: the point in '{}' is read as a decimal mark, though between semicolons it often marks "
        "thousands; `decimal=comma` reads it so, and `decimal=point` confirms this",
        file_, excerpt(open_point));
  }
  if (decimal_ == ',') note("{}: read with decimal commas", file_);
}

/// Beside 980, a cell such as 1.250 is rather over a thousand than just over one.
void DataTable::check_thousands() const {
  constexpr size_t kRowsLookedAt = 10'000;
  for (size_t c = 0; c < columns(); ++c) {
    std::optional<size_t> marked;
    double largest_marked = 0;
    double least_whole = kInfinity;
    for (size_t row = 0; row < std::min(rows(), kRowsLookedAt) && !is_ignored(c); ++row) {
      const std::string_view text = cell(row, c);
      const size_t mark = text.find_first_of(".,");
      const double value = read_number(text, mark == std::string_view::npos ? '.' : text[mark]).value_or(0);
      if (value <= 0) continue;
      if (mark == std::string_view::npos) least_whole = std::min(least_whole, value);
      if (mark != std::string_view::npos && value > largest_marked)
        std::tie(marked, largest_marked) = std::pair(row, value);
    }
    if (!marked || std::isinf(least_whole) || least_whole < 10 * largest_marked) continue;
    const bool has_comma = contains(cell(*marked, c), ',');
    refuse(
        "{}: '{}' in {} is ambiguous beside {:g}: give `decimal={}` if its mark is for thousands, or else "
        "`decimal={}`",
        place(*marked), excerpt(cell(*marked, c)), quoted(c), least_whole, has_comma ? "point" : "comma",
        has_comma ? "comma" : "point");
  }
}

void DataTable::read_missing_codes() {
  Names declared = cells_.declared_missing;
  for (const size_t row : structure_.titles) {
    const std::string line = fmt::format("{} {}", cells_.at(row, 0), cells_.at(row, 1));
    if (const auto code = declared_missing_code(line)) declared = {*code};
  }
  if (!declared.empty()) note("{}: {} stands for a missing value, as the file says", file_, declared[0]);

  declared.insert(declared.end(), options_.missing.begin(), options_.missing.end());
  for (const std::string& code : declared) {
    missing_words_.push_back(lowercase(plain_name(code)));
    std::optional<double> number = read_number(trim(code), '.');
    if (!number) number = read_number(trim(code), ',');
    if (number) missing_numbers_.push_back(*number);
  }
}

bool DataTable::is_missing(std::string_view text) const {
  if (is_missing_mark(text)) return true;
  if (missing_words_.empty()) return false;
  const std::optional<double> number = try_number(text);
  return number ? contains(missing_numbers_, *number) : contains(missing_words_, lowercase(text));
}

void DataTable::check_calculated(std::string_view text, size_t row) const {
  if (text != kUncalculated) return;
  refuse(
      "{}: a formula has no stored value; open the workbook in a spreadsheet, recalculate it and save it "
      "again",
      place(row));
}

std::optional<double> DataTable::try_number(std::string_view text) const {
  return read_number(text, decimal_);
}

std::optional<double> DataTable::checked_number(std::string_view text, size_t row, size_t column) const {
  check_calculated(text, row);
  const char other = decimal_ == '.' ? ',' : '.';
  if (!grouping_is_sure_ && contains(text, other) && read_number(text, other) &&
      read_number(text, decimal_)) {
    refuse(
        "{}: '{}' in '{}' is ambiguous: the '{}' may mark decimals or thousands; give `decimal=point` or "
        "`decimal=comma`",
        place(row), excerpt(text), excerpt(name(column)), other);
  }
  return has_durations(column) ? read_duration(text) : read_number(text, decimal_);
}

double DataTable::number_in(std::string_view text, size_t row, size_t column) const {
  constexpr double kLargest = 1e100;
  if (is_missing(text)) return kUndefined;
  const std::optional<double> value = checked_number(text, row, column);
  if (value && std::abs(*value) <= kLargest) return *value;
  if (has_durations(column) && try_number(text) == 0) return 0;

  std::string problem = "is not a number";
  if (value) {
    problem = "is beyond the limit of 1e100";
  } else if (has_durations(column)) {
    problem = "is not a time such as 12:30:00, unlike the rest";
  } else if (is_number(text)) {
    problem = fmt::format("has another decimal mark than the '{}' of the rest; use one throughout", decimal_);
  } else if (read_bound(text, decimal_)) {
    problem += ", but a bound, which cannot be used here";
  } else if (text.ends_with('%') && is_number(trim(text.substr(0, text.size() - 1)))) {
    problem +=
        ", since a percentage may be meant as written or as a hundredth of that; write plain numbers, with "
        "any % in the header";
  } else if (looks_like_value(text)) {
    problem += ", but a date or a time";
  } else if (std::all_of(text.begin(), text.end(), is_ascii_letter) && !is_spoilt_value(text) &&
             !names_a_key(header(column))) {
    problem += message("; if it stands for a missing value, give `missing={}`", excerpt(text));
    if (row == 0 && !options_.header_row)
      problem += message(", and if this line is the header, `header_row={}`", line(row));
  }
  refuse("{}: '{}' in '{}' {}", place(row), excerpt(text), excerpt(name(column)), problem);
}

Values DataTable::label_numbers(size_t column) const {
  Values values(rows());
  for (size_t row = 0; row < rows(); ++row) values[row] = number_in(label(row, column), row, column);
  return values;
}

}  // namespace spall
