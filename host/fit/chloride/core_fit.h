// The surface content and the apparent diffusion coefficient of one core, by least squares.
#pragma once

#include "host/fit/checks.h"
#include "host/fit/chloride/cores.h"

namespace spall {

struct CoreFit {
  std::string problem;  ///< why there is no fit
  Maximum maximum = {};
  size_t measured = 0;  ///< the slices that are not under a limit of detection
  double residual_sum = kUndefined, r_squared = kUndefined;
};

/// `initial` is the content cast in. A slice under a limit counts only where the profile passes above that.
CoreFit fit_core(const Core& core, double initial);

/// `x` is the surface content and the coefficient in m2/s.
double profile_at(const Core& core, std::span<const double> x, double initial, double depth_mm);

/// Adds a warning that names the slice that decides a core's fit, if one does.
void judge_slices(Names& warnings, const Core& core, const CoreFit& fit, double initial,
                  const std::string& file);

}  // namespace spall
