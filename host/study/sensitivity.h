// How the last point of the curve answers to each key of a sweep.
#pragma once

#include <spall/results.h>

#include "host/store/result_file.h"

namespace spall {

/// A key's response comes from the longest runs of cases that differ in that key alone, averaged.
/// In a grid that is the mean over the other keys.
std::vector<Sensitivity> sensitivities(const ResultFile& sweep);

Table sensitivity_table(const ResultFile& sweep);

}  // namespace spall
