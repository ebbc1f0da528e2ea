// A Gaussian process with a linear trend, given the margins that are known: universal Kriging.
#pragma once

#include <Eigen/Cholesky>

#include "host/kriging/evaluated.h"

namespace spall::kriging {

/// The correlation: Matérn's of order 3/2 or 5/2, or the Gaussian.
enum class Smoothness { kinked, smooth, analytic };

/// What is fitted by likelihood.
struct Shape {
  /// The places in `logs`. From kLengths on, there is a correlation length for each input.
  enum Place : Index {
    kNugget,        ///< the variance of what is too rough to follow, over that of the process
    kMarginScale,   ///< in typical margins: larger ones are taken in logarithms
    kHaste,         ///< the clock runs as the logarithm of time, after about 1 / haste of the horizon
    kLengthInTime,  ///< by that clock, which shows 1 at the horizon
    kLengths,
  };

  Smoothness smoothness;
  Basis basis;
  Vector logs;

  double operator[](Place place) const { return std::exp(logs[place]); }
  double clock_at(double time) const;
  double time_at(double clock) const;
};

/// Of the margins at some sites, on the surrogate's own scale.
struct Belief {
  Vector mean;
  Matrix covariance;
};

/// Its correlation is one between lives times one between times. So its means over a whole table of lives and
/// times are one product of matrices.
class Surrogate {
 public:
  Surrogate(const Space& space, const Evaluated& evaluated, Shape shape);

  const Space& space() const { return space_; }
  const Shape& shape() const { return shape_; }
  /// Twice the negative restricted log-likelihood, but for a constant. Infinite if the shape is of no use.
  double deviance() const { return deviance_; }
  /// Its slopes in the logarithms of the nugget and the lengths. The other places are 0.
  Vector deviance_slopes() const;

  /// A margin on the scale of the figures below, which keeps its sign.
  double scaled(double margin) const;
  /// With a row for each time on the clock, and a column for each life of `scores`.
  Matrix means(const Matrix& scores, const Vector& clocks) const;
  Matrix deviations(const Matrix& scores, const Vector& clocks) const;
  Belief belief(const std::vector<Site>& sites) const;

 private:
  /// Lives in units of the correlation lengths.
  Matrix placed(const Matrix& scores) const;
  Vector clocks_of(const std::vector<Site>& sites) const;
  Matrix correlations_of_lives(const Matrix& a, const Matrix& b) const;
  Matrix correlations_of_times(const Vector& a, const Vector& b) const;
  Matrix trend_terms(const Matrix& lives, const Vector& clocks) const;
  /// What the trend's own error adds to the covariance, as a factor of it.
  Matrix trend_doubt(const Matrix& terms, const Matrix& whitened) const;

  const Space& space_;
  Shape shape_;
  double typical_margin_;
  bool has_slopes_;  ///< or the trend is a constant, for want of sites
  Matrix lives_;
  Vector clocks_;
  Eigen::LLT<Matrix> factor_, trend_factor_;
  Matrix whitened_terms_;
  Vector trend_, weights_;
  double variance_ = 0, deviance_ = kInfinity;
};

}  // namespace spall::kriging
