// The checks of a run or a sweep as text, as a table for CSV, and as JSON.
#pragma once

#include "host/study/verify.h"

namespace spall {

struct CheckedResults {
  std::vector<Check> checks;      ///< at least one
  std::vector<Json> case_values;  ///< of each case of a sweep
  uint64_t simulated_paths = 0;   ///< of a single run

  bool is_sweep() const { return !case_values.empty(); }
  bool consistent() const {
    return std::all_of(checks.begin(), checks.end(), [](const Check& check) { return check.consistent; });
  }
};

std::string checks_text(const CheckedResults& results);
/// A row for each check and time.
Table checks_table(const CheckedResults& results);
Json checks_json(const CheckedResults& results);

}  // namespace spall
