#include "host/table/wide.h"

#include "host/base/log.h"
#include "host/base/text.h"
#include "host/table/patterns.h"

namespace spall {
namespace {

bool is_derived(std::string_view name) { return names_a_summary(name) || names_a_limit(name); }

/// The words of a name that say what is measured, and its unit.
Names kind_of_reading(const DataTable& table, size_t column) {
  Names words = words_of(table.header(column));
  std::erase_if(words, [](const std::string& word) {
    return word.size() == 1 ||
           !(names_a_summary(word) || contains(kQuantityNames, word) || contains(kTimeNames, word) ||
             contains(kCountNames, word) || contains(kStatusNames, word) ||
             contains(Names{"elapsed", "exposure", "duration"}, word));
  });
  if (const std::string unit = table.stated_unit(column); is_unit_of_measure(unit)) words.push_back(unit);
  return words;
}

/// Half of the last digit that the cell shows.
double rounding_of(std::string_view cell, char decimal) {
  const size_t mark = cell.find(decimal);
  return mark == std::string_view::npos ? 0.5
                                        : 0.5 * std::pow(10.0, -static_cast<double>(cell.size() - mark - 1));
}

/// Why a column of numbers may be no unit.
class Suspicions {
 public:
  Suspicions(const DataTable& table, const Columns& columns, const Values& positions)
      : table_(table), columns_(columns), positions_(positions) {
    for (const size_t c : columns) {
      ++kinds_[kind_of_reading(table, c)];
      starts_.push_back(table.try_number(table.cell(0, c)).value_or(kUndefined));
    }
  }

  /// Empty if there is nothing against it.
  std::string of(size_t place) const {
    const size_t column = columns_[place];
    // Of two that differ, the second is asked about.
    const size_t alike = kinds_.at(kind_of_reading(table_, column));
    const auto is_rarer = [&](const auto& kind) { return kind.second > alike; };
    const bool is_odd = std::any_of(kinds_.begin(), kinds_.end(), is_rarer) ||
                        (kinds_.size() > 1 && place + 1 == columns_.size() && 2 * alike <= columns_.size());
    if (is_odd) return "by its name or its unit it measures something else than the others";

    const Values numbers = first_numbers(table_, column);
    if (numbers.size() < kLeastRows) return "";
    if (is_constant(table_, column) && std::count(starts_.begin(), starts_.end(), starts_[place]) == 1 &&
        starts_[place] != 0)
      return "it is constant, as a limit would be";
    if (counts_up(numbers)) return "it counts the rows";
    if (follows_positions(numbers))
      return "it is a straight line with no scatter, as another scale or a fitted line would be";
    for (const std::string_view summary : {"mean", "sum"}) {
      if (place + 1 == columns_.size() && place >= 2 && summarises_others(numbers, summary == "mean"))
        return fmt::format("it is the {} of the others", summary);
    }
    return "";
  }

 private:
  static constexpr size_t kLeastRows = 4;

  bool follows_positions(const Values& numbers) const {
    constexpr double kUnevenYears = 2e-3;  // whole years against dates
    const double rise = numbers.back() - numbers[0];
    const double slope = rise / (positions_[numbers.size() - 1] - positions_[0]);
    for (size_t row = 0; row < numbers.size(); ++row) {
      if (!(std::abs(numbers[0] + slope * (positions_[row] - positions_[0]) - numbers[row]) <
            kUnevenYears * std::abs(rise)))
        return false;
    }
    return true;
  }

  bool summarises_others(const Values& numbers, bool as_mean) const {
    constexpr size_t kEnoughRows = 100;
    size_t telling_rows = 0;
    for (size_t row = 0; row < std::min(numbers.size(), kEnoughRows); ++row) {
      Values others;
      for (const size_t c : std::span(columns_).first(columns_.size() - 1)) {
        if (const auto number = table_.try_number(table_.cell(row, c))) others.push_back(*number);
      }
      if (others.empty()) continue;
      const double summary = std::accumulate(others.begin(), others.end(), 0.0) /
                             static_cast<double>(as_mean ? others.size() : 1);
      const double slack =
          1.001 * rounding_of(table_.cell(row, columns_.back()), table_.decimal()) + 1e-9 * std::abs(summary);
      if (!(std::abs(numbers[row] - summary) <= slack)) return false;
      const auto [least, most] = std::minmax_element(others.begin(), others.end());
      telling_rows += (as_mean ? *most - *least : std::abs(summary)) > 8 * slack ? 1 : 0;
    }
    return telling_rows >= kLeastRows - 1;
  }

  const DataTable& table_;
  const Columns& columns_;
  const Values& positions_;
  std::map<Names, size_t> kinds_;
  Values starts_;  ///< of each column
};

/// In "time A, loss A, time B, loss B" the first column of times has been taken, and would serve for all.
void refuse_if_paired(const DataTable& table, const Columns& columns, std::string_view noun) {
  const auto is_position = [&](size_t c) {
    return has_word(table.header(c), kTimeNames) || has_word(table.header(c), {"depth"});
  };
  for (size_t place = 0; place < columns.size(); ++place) {
    if (is_position(columns[place]) != (place % 2 == 1)) return;
  }
  if (columns.size() < 3 || columns.size() % 2 == 0) return;
  refuse(
      "{}: each {} seems to have a pair of columns, such as {} and {}; stack the pairs, with a column that "
      "names the {}",
      table.file(), noun, table.quoted(columns[1]), table.quoted(columns[2]), noun);
}

/// A mean is of two units at least: beside one, "total chloride" or "max depth" is a measure of its own.
void set_aside_derived(Roles& roles) {
  const DataTable& table = roles.table();
  const Columns columns = roles.free_numbers();
  const auto others =
      std::count_if(columns.begin(), columns.end(), [&](size_t c) { return !is_derived(table.header(c)); });
  for (const size_t c : columns) {
    if (names_a_limit(table.header(c)) ? columns.size() > 1 : others >= 2 && names_a_summary(table.header(c)))
      roles.set_aside(c);
  }
}

}  // namespace

Columns take_unit_columns(Roles& roles, const Values& positions, std::string_view noun, bool insists) {
  const DataTable& table = roles.table();
  set_aside_derived(roles);
  Columns columns = roles.free_numbers();
  if (columns.size() > 1 && !insists) {
    refuse_if_paired(table, columns, noun);
    const Suspicions suspicions(table, columns, positions);
    for (size_t place = 0; place < columns.size(); ++place) {
      const std::string reason = suspicions.of(place);
      if (reason.empty()) continue;
      refuse(
          "{}: cannot tell whether {} is a {} like the others among {}: {}. Give `ignore={}` to leave it "
          "out, `value` to fit one column alone, or `layout=columns` to take each as a {}",
          table.file(), table.quoted(columns[place]), noun, table.column_list(), reason,
          as_argument(table, columns[place]), noun);
    }
  }
  for (const size_t c : columns) roles.take("value", c);
  if (columns.size() > 1) roles.set_layout(fmt::format("a column for each {}", noun));
  return columns;
}

Names summary_rows(const Names& names, const std::string& file, std::string_view noun) {
  // "Mean" and "upper limit" are; "Max 2" and "Max Street" may be specimens.
  const auto is_summary = [](const std::string& name) {
    if (std::any_of(name.begin(), name.end(), is_ascii_digit)) return false;
    const Names words = words_of(name);
    return words.size() <= 2 && is_derived(name) &&
           std::all_of(words.begin(), words.end(), [](const std::string& word) {
             return is_derived(word) || contains(kValueNames, word) ||
                    contains(Names{"upper", "lower", "failure", "grand"}, word);
           });
  };
  Names found;
  std::copy_if(names.begin(), names.end(), std::back_inserter(found), is_summary);
  if (found.empty() || found.size() == names.size()) return {};
  warn("{}: left out {}, which by its name is a summary or a limit and no {}; rename it if it is one", file,
       first_few(map_to_vector(found, excerpt)), noun);
  return found;
}

}  // namespace spall
