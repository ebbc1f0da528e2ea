// Results as tables and sentences, for the terminal and for reports alike.
#pragma once

#include "host/store/result.h"

namespace spall {

/// "resistance-load, screened: 10,000,000 paths in 0.06 s on cpu (avx512, 2 threads), seed 1".
std::string provenance_line(const Result& result);

std::optional<double> service_life(const Result& result);
/// The service life against the target; empty without a target.
std::string service_life_line(const Result& result);
/// Why a simulation or a sweep is not complete; empty if it is.
std::string incomplete_line(const Simulation& simulation);
std::string incomplete_line(const ResultFile& sweep);

/// Every column, for CSV.
Table full_curve(const Result& result);
/// The few that a reader wants.
Table short_curve(const Result& result);

/// One row for each case, at its last point.
Table case_table(const ResultFile& sweep);

const Details& details_of(const Result& result);
/// "name: value" for each fact.
Table fact_table(const Json& facts);

}  // namespace spall
