// One column of values, for the fit of a law.
#pragma once

#include "host/table/data_table.h"
#include "host/table/source.h"

namespace spall {

/// A column of times may hold the lives, but only dates the maxima.
enum class Sample { lives, maxima };

/// Without the values that are missing.
struct Column {
  std::string file, name;
  Values values;
  std::vector<size_t> lines;
  double per_year = kUndefined;  ///< how many there are in a year, where the table dates them
  TableSource source;
};

/// `wanted` is empty to find the column. Asks about a count or a status beside it, which would change the
/// law.
Column read_column(const DataTable& table, const std::string& wanted, Sample sample);

}  // namespace spall
