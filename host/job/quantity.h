// A quantity in a job: a number, or a table that gives its distribution.
#pragma once

#include "host/job/section.h"
#include "host/numerics/distribution.h"

namespace spall {

/// `range` applies to the number, or to the median of the law.
Distribution read_quantity(const Section& section, const std::string& key, Range range = Range::any,
                           std::optional<double> fallback = {});

/// The gamma scale, given as `scale` or as `rate`.
double read_gamma_scale(const Section& section);

}  // namespace spall
