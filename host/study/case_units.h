// The units that the headers of a table of cases state.
#pragma once

#include "host/job/document.h"

namespace spall {

struct StatedUnit {
  std::string key;
  std::string unit;   ///< as written, in lower case
  std::string place;  ///< of the header, for messages
  bool in_workbook;
  std::string name = key;  ///< of the column, for messages
};

/// What the column's numbers must be multiplied by to be in the job's unit for the key. Refuses a unit that
/// it cannot convert, and warns where only the user knows the job's unit.
double factor_to_job_unit(const StatedUnit& stated, const Document& job, const Names& all_keys);

}  // namespace spall
