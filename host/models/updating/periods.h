// The periods in which a life may fail, for the exact methods: within each, that has one likelihood.
#pragma once

#include "host/job/observations.h"

namespace spall {

struct FailurePeriods {
  /// They end at time 0, at the rising `times`, at each observation of the limit, and never.
  FailurePeriods(const Observations& observations, const Values& times);

  /// The period that ends at one of those times.
  size_t ending_at(double time) const;
  /// The sum up to each of the times, given a figure for each period.
  Values cumulative(const Values& by_period, const Values& times) const;

  Values ends;         ///< the last is infinite
  Values likelihoods;  ///< over the largest
  double log_largest;
};

}  // namespace spall
