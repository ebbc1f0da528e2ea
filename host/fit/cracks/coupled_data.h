// Histories of crack width and corrosion current, as the intervals between inspections.
#pragma once

#include "host/fit/increments.h"

namespace spall {

/// One indicator over one interval.
struct Rise {
  double from;
  double amount, log_amount;  ///< the logarithm holds where an imputed amount underflows
  double resolution;          ///< above 0 if all that is known is that the amount is below it
  bool end_missing;           ///< the reading at its end is imputed

  void set(double value, double log_value) { std::tie(amount, log_amount) = std::pair(value, log_value); }
};

struct CoupledInterval {
  enum Indicator : size_t { kCrack, kCurrent };

  size_t unit;
  double time, span;  ///< `time` is its start
  bool is_protected;
  std::array<Rise, 2> rise;
  size_t line = 0;  ///< of the inspection at its end
};

struct CoupledData {
  std::string file, time_unit;
  std::vector<CoupledInterval> intervals;  ///< unit by unit, in order of time
  double step = 0;                         ///< the usual span
  size_t units = 0, missing = 0;
  std::array<std::optional<Resolution>, 2> resolution;
  Names remarks, warnings;
  TableSource source;

  bool starts_unit(size_t i) const { return i == 0 || intervals[i - 1].unit != intervals[i].unit; }
  bool is_observed(size_t i) const;
};

struct CoupledColumns {
  Names unit = {};
  std::string time = {}, crack = {}, current = {};
  std::string protection = {};  ///< marks the interval that starts at each row
  std::string time_unit = {};
  std::optional<double> origin = {};
  std::string origin_time = {};
  ReadingOptions readings = {};
};

/// Missing readings start on the straight line between their neighbours.
CoupledData read_coupled(const DataTable& table, const CoupledColumns& columns);

/// Sets the rises of one indicator over a unit's intervals from its `levels`, one more than they,
/// which are undefined where missing and known at both ends.
void set_rises(std::span<CoupledInterval> intervals, size_t indicator, const Values& levels,
               const Resolution& resolution);

}  // namespace spall
