// A run, a solution or a sweep as text, as a table for CSV, and as JSON.
#pragma once

#include "host/store/result.h"

namespace spall {

std::string results_text(const ResultFile& file);
/// A row for each time, and in a sweep for each case and time.
Table results_table(const ResultFile& file);
Json results_json(const ResultFile& file);

/// Those that are stored. Of a sweep, the first few, and a count of the cases with more.
Names results_warnings(const ResultFile& file);

}  // namespace spall
