// Judges a whole simulated curve against another.
#pragma once

#include "host/store/result.h"
#include "host/study/solve.h"
#include "host/table/data_table.h"

namespace spall {

/// The chance that `verify` rejects a correct curve, at most.
constexpr double kFalseAlarm = 1e-3;

struct Check {
  std::string method;
  bool consistent = true;
  /// Of the reference against the simulation, over the times with 100 failures or more, if any.
  double max_relative_error = 0;
  double tolerance = 0;   ///< relative: the largest allowance for the reference's own error
  double worst_time = 0;  ///< where the difference is largest against what chance allows
  size_t rejected = 0;    ///< times
  Table points;
  Solution reference;
};

struct VerifyOptions {
  Names methods = {};  ///< with neither these nor curves, the most accurate
  std::vector<Solution> curves = {};
  std::optional<double> tolerance = {};  ///< relative; else each method's error estimate
  double false_alarm = kFalseAlarm;
  SolveOptions solve = {};
};

/// Each time gets an exact binomial interval, or a normal one for weighted paths, at the false-alarm
/// rate divided by the number of times (Bonferroni). That holds at any count and any correlation.
Check compare(const Simulation& simulation, const Solution& reference, std::optional<double> tolerance,
              double false_alarm);

/// One check for each method and curve; the false-alarm rate is for all together.
std::vector<Check> verify(const Result& result, const VerifyOptions& options);

/// The checks of each case that has a simulation; the false-alarm rate is for all together.
std::vector<std::vector<Check>> verify_cases(const ResultFile& sweep, VerifyOptions options);

/// From the columns time and pf.
Solution read_given_curve(const DataTable& table);

/// One sentence.
std::string verdict(const Check& check, const std::string& time_unit);

}  // namespace spall
