#include "host/table/patterns.h"

#include <unordered_set>

#include "host/base/text.h"
#include "host/table/dates.h"

namespace spall {
namespace {

size_t examined_rows(const DataTable& table) { return std::min<size_t>(table.rows(), 100'000); }

template <class Test>
bool all_steps(const Values& numbers, const Test& test) {
  for (size_t i = 1; i < numbers.size(); ++i) {
    if (!test(numbers[i] - numbers[i - 1])) return false;
  }
  return numbers.size() >= 3;
}

bool has_named_position(const DataTable& table) {
  for (size_t c = 0; c < table.columns(); ++c) {
    if (names_a_position(table.header(c))) return true;
  }
  return false;
}

}  // namespace

Values first_numbers(const DataTable& table, size_t column) {
  Values numbers(examined_rows(table));
  for (size_t row = 0; row < numbers.size(); ++row)
    numbers[row] = table.try_number(table.label(row, column)).value_or(kUndefined);
  return numbers;
}

Names distinct_labels(const DataTable& table, size_t column, size_t most) {
  Names labels;
  for (size_t row = 0; row < table.rows() && labels.size() < most; ++row) {
    if (!contains(labels, table.label(row, column))) labels.emplace_back(table.label(row, column));
  }
  return labels;
}

std::string some_labels(const DataTable& table, size_t column) {
  constexpr size_t kShown = 4;
  Names labels = map_to_vector(distinct_labels(table, column, kShown + 1), [](const std::string& label) {
    return label.empty() ? "blank" : excerpt(label);
  });
  if (labels.size() > kShown) labels.back() = "...";
  return join(labels);
}

bool has_repeats(const DataTable& table, size_t column) {
  std::unordered_set<std::string_view> seen;
  for (size_t row = 0; row < examined_rows(table); ++row) seen.insert(table.label(row, column));
  return 3 * (examined_rows(table) - seen.size()) >= examined_rows(table);
}

bool counts_up(const Values& numbers) {
  return all_steps(numbers, [](double step) { return step == 1; });
}

bool is_evenly_spaced(const Values& numbers) {
  return all_steps(numbers,
                   [&](double step) { return std::abs(step / (numbers[1] - numbers[0]) - 1) < 1e-6; });
}

bool never_falls(const Values& numbers) {
  return all_steps(numbers, [](double step) { return step >= 0; });
}

bool are_whole(const Values& numbers) {
  return std::all_of(numbers.begin(), numbers.end(),
                     [](double number) { return number == std::floor(number); });
}

bool is_row_index(const DataTable& table, size_t column) {
  if (!table.has_header() || !names_an_index(table.header(column)) || !table.is_numeric(column)) return false;
  // Rows that were picked or sorted keep their numbers, and joined tables start theirs afresh.
  const Values numbers = first_numbers(table, column);
  size_t single_steps = 0;
  for (size_t i = 1; i < numbers.size(); ++i) single_steps += numbers[i] - numbers[i - 1] == 1 ? 1 : 0;
  const bool is_dense =
      *std::max_element(numbers.begin(), numbers.end()) <= static_cast<double>(numbers.size());
  const bool beside_time = table.columns() > column + 1 && names_a_key(table.header(column + 1)) &&
                           !table.header(column + 1).empty();
  if (!are_whole(numbers)) return false;
  if (table.header(column) == "X" && !beside_time) return false;  // R's name for them is also that of an axis
  if (has_named_position(table) && !has_repeats(table, column)) return true;
  if (has_calendar_years(table, column)) return false;
  return 2 * single_steps >= numbers.size() || ((is_dense || beside_time) && !has_repeats(table, column));
}

bool has_packed_dates(const DataTable& table, size_t column) {
  size_t dates = 0;
  for (size_t row = 0; row < examined_rows(table); ++row) {
    const std::string_view text = table.label(row, column);
    if (table.is_missing(text)) continue;
    if (!read_packed_date(text)) return false;
    ++dates;
  }
  return dates >= 3 || (dates > 0 && has_word(table.header(column), {"date"}));
}

double steady_share(const DataTable& table, std::span<const std::uint32_t> unit_of_row, const Values& times,
                    size_t column) {
  const Values readings = first_numbers(table, column);
  std::vector<std::tuple<std::uint32_t, double, double>> ordered;
  for (size_t row = 0; row < readings.size(); ++row) {
    if (!std::isnan(times[row] + readings[row]))
      ordered.emplace_back(unit_of_row[row], times[row], readings[row]);
  }
  std::stable_sort(ordered.begin(), ordered.end(), [](const auto& a, const auto& b) {
    return std::tie(std::get<0>(a), std::get<1>(a)) < std::tie(std::get<0>(b), std::get<1>(b));
  });
  double steps = 0;
  double rises = 0;
  double falls = 0;
  for (size_t i = 1; i < ordered.size(); ++i) {
    if (std::get<0>(ordered[i]) != std::get<0>(ordered[i - 1])) continue;
    const double step = std::get<2>(ordered[i]) - std::get<2>(ordered[i - 1]);
    ++steps;
    rises += step >= 0 ? 1 : 0;
    falls += step <= 0 ? 1 : 0;
  }
  return steps > 0 ? std::max(rises, falls) / steps : 0;
}

bool has_calendar_years(const DataTable& table, size_t column) {
  Values numbers = first_numbers(table, column);
  std::erase_if(numbers, [](double number) { return std::isnan(number); });
  return !numbers.empty() && are_whole(numbers) &&
         std::all_of(numbers.begin(), numbers.end(), is_calendar_year);
}

}  // namespace spall
