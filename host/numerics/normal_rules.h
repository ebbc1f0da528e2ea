// Points and weights for averages over independent standard normal variables.
#pragma once

#include "host/base/common.h"

namespace spall {

struct NormalPoint {
  Values scores;
  double weight;
};

/// The trapezoidal rule with these spacings, one for each variable, within a ball of radius 8.5.
/// For a smooth integrand its error falls faster than any power of the spacing.
std::vector<NormalPoint> trapezoid_rule(const Values& spacings);

/// A bound on the probability outside that ball, in up to three dimensions.
constexpr double kBeyondRule = 2e-15;

/// A trapezoidal rule of about so many points, shifted at random, within a radius of 5.
std::vector<NormalPoint> shifted_grid(size_t dimensions, size_t count, uint64_t shift);
constexpr size_t kMostGridDimensions = 3;

/// Sobol points under a random digital shift. Rules that differ in `shift` are independent.
std::vector<NormalPoint> sobol_rule(size_t dimensions, size_t count, uint64_t shift);

}  // namespace spall
