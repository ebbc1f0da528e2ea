// Judges a whole simulated curve against another.
#pragma once

#include <spall/verify.h>

#include "host/store/result_file.h"
#include "host/study/solve.h"
#include "host/table/data_table.h"

namespace spall {

/// The chance that `verify` rejects a correct curve, at most.
constexpr double kFalseAlarm = 1e-3;

struct Check : Comparison {
  Solution reference;
  bool given = false;  ///< whether the user gave the reference, rather than a method
};

struct VerifyOptions {
  Names methods = {};  ///< with neither these nor curves, the most accurate
  std::vector<Solution> curves = {};
  std::optional<double> tolerance = {};  ///< relative; else each method's error estimate
  double false_alarm = kFalseAlarm;
  SolveOptions solve = {};
};

/// One check for each method and curve; the false-alarm rate is for all together.
///
/// Each time gets an exact binomial interval, or a normal one for weighted paths, at the false-alarm
/// rate divided by the number of times (Bonferroni). That holds at any count and any correlation.
std::vector<Check> verify_result(const Result& result, const VerifyOptions& options);

/// The checks of each case that has a simulation, in order; the false-alarm rate is for all together.
std::vector<Check> verify_cases(const ResultFile& sweep, VerifyOptions options);

/// With the curves that the checks have solved. A sweep is built anew, as by copy_sweep.
ResultFile with_analytic_curves(ResultFile file, const std::vector<Check>& checks, const OutputFile* output);

/// From the columns time and pf.
Solution read_given_curve(const DataTable& table);

}  // namespace spall
