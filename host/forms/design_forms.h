// The answers of a design as text, as a table for CSV, and as JSON.
#pragma once

#include "host/study/design_study.h"

namespace spall {

struct DesignOutcome {
  DesignStudy study;
  bool has_cases = false;       ///< else the study is of the job alone
  std::vector<BandPoint> band;  ///< empty without a table of cases
  bool shows_annual = false;    ///< in the text and the table, as a target on it does too
};

std::string design_text(const DesignOutcome& design);
/// A row for each case.
Table design_table(const DesignOutcome& design);
Json design_json(const DesignOutcome& design);

}  // namespace spall
