// How the last point of the curve answers to each key of a sweep.
#pragma once

#include "host/store/result.h"

namespace spall {

struct Sensitivity {
  std::string key;
  double swing = kUndefined;       ///< the largest pf less the smallest
  double slope = kUndefined;       ///< the swing over the key's range
  double share = kUndefined;       ///< of the sum of the slopes, as in Jin et al. (2025)
  double elasticity = kUndefined;  ///< arc elasticity between the ends of the range
};

/// A key's response comes from the longest runs of cases that differ in that key alone, averaged.
/// In a grid that is the mean over the other keys.
std::vector<Sensitivity> sensitivities(const ResultFile& sweep);

Table sensitivity_table(const ResultFile& sweep);

}  // namespace spall
