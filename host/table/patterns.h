// What the cells of a column say about it, whatever its name.
#pragma once

#include "host/table/data_table.h"

namespace spall {

/// Of the first 100,000 rows, which tell enough. Undefined for what is not a number: it never refuses.
Values first_numbers(const DataTable& table, size_t column);

/// Its different labels, up to `most`, in the order in which they come. Blank is one of them.
Names distinct_labels(const DataTable& table, size_t column, size_t most);
inline bool is_constant(const DataTable& table, size_t column) {
  return distinct_labels(table, column, 2).size() < 2;
}

/// The first few of those, for a message.
std::string some_labels(const DataTable& table, size_t column);

/// Whether a third of the rows or more repeat an earlier label.
bool has_repeats(const DataTable& table, size_t column);

/// These take three numbers at least, with none undefined.
bool counts_up(const Values& numbers);
bool is_evenly_spaced(const Values& numbers);
bool never_falls(const Values& numbers);
bool are_whole(const Values& numbers);

/// The numbers of the rows, by its name and its cells.
bool is_row_index(const DataTable& table, size_t column);

/// Numbers that are all dates, as read_packed_date has them.
bool has_packed_dates(const DataTable& table, size_t column);

/// The share of the steps in time, within each unit, over which the column moves in its usual direction.
double steady_share(const DataTable& table, std::span<const std::uint32_t> unit_of_row, const Values& times,
                    size_t column);

/// Whole numbers that may all be years.
bool has_calendar_years(const DataTable& table, size_t column);

}  // namespace spall
