// The Nataf transform: correlated inputs as functions of correlated normal scores.
#pragma once

#include "host/numerics/distribution.h"
#include "host/numerics/normal_rules.h"
#include "host/numerics/score_spline.h"

namespace spall {

/// Relates the Pearson correlation of two inputs to that of their normal scores.
class NatafPair {
 public:
  NatafPair(const Distribution& first, const Distribution& second);

  double pearson(double score_correlation) const;
  double score_correlation(double pearson) const;

 private:
  ScoreSpline first_, second_;  ///< standardised values
};

/// Replaces a correlation matrix by its lower Cholesky factor. Correlations of 1 are allowed.
/// Returns the first row that makes the matrix impossible, if there is one.
std::optional<size_t> factor_correlation(Values& matrix, size_t size);

}  // namespace spall
