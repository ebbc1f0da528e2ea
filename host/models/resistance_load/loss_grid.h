// The law of the loss as weights on equally spaced values.
#pragma once

#include "host/numerics/linear_algebra.h"

namespace spall {

/// Ga(shape, scale) on the values (first + i) x spacing, i < count. What lies beyond goes to the
/// ends. The weights are positive, and keep the mean and, where the spacing allows, the variance.
Vector project_gamma(double shape, double scale, double spacing, Index first, Index count);

/// Adds such an increment to each column, a density whose window of n values moves on by `shift`
/// places. `weights` start at place max(0, shift - n + 1) and reach shift + n - 1. All terms are
/// positive, so unlike a Fourier transform this keeps the smallest probabilities.
Matrix add_increment(const Matrix& densities, const Vector& weights, Index shift);

}  // namespace spall
