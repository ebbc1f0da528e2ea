// A run, a solution or a sweep as text, as CSV and as JSON.
#pragma once

#include <spall/output.h>

#include "host/store/result_file.h"

namespace spall {

/// A sweep goes out case by case, so that it need not fit in memory. `annual` adds the annual figures to the
/// text and the CSV; the JSON always has them.
void print_results(std::ostream& stream, const ResultFile& file, Format format, bool annual);

/// Those that are stored. Of a sweep, the cases that could not be run, the first few others, and a count of
/// the cases with more.
Names results_warnings(const ResultFile& file);

/// What the CSV holds, all at once.
Table results_table(const ResultFile& file, bool annual);

}  // namespace spall
