#include "host/kriging/surrogate.h"

namespace spall::kriging {
namespace {

using Array = Eigen::ArrayXXd;

/// The sites that a linear trend must leave over, to tell how well it fits.
constexpr Index kSpareSites = 6;
/// In squared typical margins. It stands for rounding, where the trend fits exactly.
constexpr double kLeastVariance = 1e-12;
/// Keeps the trend defined when two inputs move as one.
constexpr double kRidge = 1e-11;
/// A correlation is as good as 0 from here on, and smaller ones would be slow subnormal numbers.
constexpr double kLargestExponent = 100;

/// Between the columns of the two.
Array squared_distances(const Matrix& a, const Matrix& b) {
  Array squares = -2 * (a.transpose() * b).array();
  squares.colwise() += a.colwise().squaredNorm().transpose().array();
  squares.rowwise() += b.colwise().squaredNorm().array();
  return squares.max(0);
}

Array correlation(Smoothness smoothness, const Array& squares) {
  if (smoothness == Smoothness::analytic) return (-(squares / 2).min(kLargestExponent)).exp();
  const Array r = ((smoothness == Smoothness::kinked ? 3 : 5) * squares).sqrt().min(kLargestExponent);
  if (smoothness == Smoothness::kinked) return (1 + r) * (-r).exp();
  return (1 + r + r.square() / 3) * (-r).exp();
}

/// -2 times the slope of its logarithm in the squared distance.
Array correlation_decay(Smoothness smoothness, const Array& squares) {
  if (smoothness == Smoothness::analytic) return Array::Ones(squares.rows(), squares.cols());
  const Array r = ((smoothness == Smoothness::kinked ? 3 : 5) * squares).sqrt();
  if (smoothness == Smoothness::kinked) return 3 / (1 + r);
  return 5 * (1 + r) / (3 + 3 * r + r.square());
}

Eigen::LLT<Matrix> factor_of_products(const Matrix& columns) {
  Matrix products = columns.transpose() * columns;
  products.diagonal() = products.diagonal().array() * (1 + kRidge) + square(kRidge);
  return Eigen::LLT<Matrix>(products);
}

double log_determinant(const Eigen::LLT<Matrix>& factor) {
  return 2 * factor.matrixLLT().diagonal().array().log().sum();
}

}  // namespace

double Shape::clock_at(double time) const {
  return std::log1p((*this)[kHaste] * time) / std::log1p((*this)[kHaste]);
}

double Shape::time_at(double clock) const {
  return std::expm1(clock * std::log1p((*this)[kHaste])) / (*this)[kHaste];
}

Surrogate::Surrogate(const Space& space, const Evaluated& evaluated, Shape shape)
    : space_(space),
      shape_(std::move(shape)),
      typical_margin_(evaluated.typical_margin()),
      has_slopes_(std::ssize(evaluated.fitted_sites()) >= space.dimensions() + 2 + kSpareSites),
      lives_(placed(scores_of(evaluated.fitted_sites()))),
      clocks_(clocks_of(evaluated.fitted_sites())) {
  Matrix correlations = correlations_of_lives(lives_, lives_);
  if (space.has_time()) correlations.array() *= correlations_of_times(clocks_, clocks_).array();
  correlations.diagonal().setConstant(1 + shape_[Shape::kNugget]);
  if (factor_.compute(correlations).info() != Eigen::Success) return;

  // The trend by generalised least squares, and the process through what it leaves.
  const Matrix terms = trend_terms(lives_, clocks_).transpose();
  const Vector margins =
      to_vector(evaluated.fitted_margins()).unaryExpr([&](double margin) { return scaled(margin); });
  whitened_terms_ = factor_.matrixL().solve(terms);
  trend_factor_ = factor_of_products(whitened_terms_);
  if (trend_factor_.info() != Eigen::Success) return;
  const Vector whitened = factor_.matrixL().solve(margins);
  trend_ = trend_factor_.solve(whitened_terms_.transpose() * whitened);
  const Vector residuals = whitened - whitened_terms_ * trend_;
  weights_ = factor_.matrixU().solve(residuals);

  // The stretch of the scale counts, or the likelihood would favour any that shrinks the margins.
  const auto freedom = static_cast<double>(terms.rows() - terms.cols());
  const Array in_logarithms = margins.array().abs() / shape_[Shape::kMarginScale];
  const double log_stretch = (in_logarithms + ((1 + (-2 * in_logarithms).exp()) / 2).log()).mean();
  variance_ = residuals.squaredNorm() / freedom + kLeastVariance;
  const double deviance = freedom * (std::log(variance_) + 2 * log_stretch) + log_determinant(factor_) +
                          log_determinant(trend_factor_) - log_determinant(factor_of_products(terms));
  if (std::isfinite(deviance)) deviance_ = deviance;
}

Vector Surrogate::deviance_slopes() const {
  // Each slope is the sum of `pull` times the slope of the correlations.
  const Index count = lives_.cols();
  const Matrix of_trend = trend_factor_.matrixL().solve(factor_.matrixU().solve(whitened_terms_).transpose());
  const Matrix pull = factor_.solve(Matrix::Identity(count, count)) - of_trend.transpose() * of_trend -
                      weights_ * weights_.transpose() / variance_;

  const Matrix times = clocks_.transpose() / shape_[Shape::kLengthInTime];
  const Array between_lives = squared_distances(lives_, lives_);
  const Array between_times = squared_distances(times, times);
  const Array pulled = pull.array() * correlation(shape_.smoothness, between_lives) *
                       correlation(shape_.smoothness, between_times);
  const Matrix by_lives = pulled * correlation_decay(shape_.smoothness, between_lives);

  Vector slopes = Vector::Zero(shape_.logs.size());
  slopes[Shape::kNugget] = shape_[Shape::kNugget] * pull.trace();
  slopes[Shape::kLengthInTime] =
      (pulled * correlation_decay(shape_.smoothness, between_times) * between_times).sum();
  for (Index input = 0; input < lives_.rows(); ++input) {
    const Eigen::ArrayXd along = lives_.row(input);
    for (Index site = 0; site < count; ++site)
      slopes[Shape::kLengths + input] += (by_lives.col(site).array() * (along - along[site]).square()).sum();
  }
  return slopes;
}

double Surrogate::scaled(double margin) const {
  constexpr double kLargest = 1e300;
  const double scale = shape_[Shape::kMarginScale];
  return scale * std::asinh(std::clamp(margin / typical_margin_ / scale, -kLargest, kLargest));
}

Matrix Surrogate::placed(const Matrix& scores) const {
  const Vector inverse_lengths = (-shape_.logs.tail(space_.dimensions())).array().exp();
  return inverse_lengths.asDiagonal() * space_.coordinates(scores, shape_.basis);
}

Vector Surrogate::clocks_of(const std::vector<Site>& sites) const {
  return to_vector(map_to_vector(sites, [&](const Site& site) { return shape_.clock_at(site.time); }));
}

Matrix Surrogate::correlations_of_lives(const Matrix& a, const Matrix& b) const {
  return correlation(shape_.smoothness, squared_distances(a, b));
}

Matrix Surrogate::correlations_of_times(const Vector& a, const Vector& b) const {
  const double length = shape_[Shape::kLengthInTime];
  return correlation(shape_.smoothness, squared_distances(a.transpose() / length, b.transpose() / length));
}

Matrix Surrogate::trend_terms(const Matrix& lives, const Vector& clocks) const {
  if (!has_slopes_) return Matrix::Ones(1, lives.cols());
  Matrix terms = Matrix::Ones(lives.rows() + (space_.has_time() ? 2 : 1), lives.cols());
  terms.middleRows(1, lives.rows()) = lives;
  if (space_.has_time()) terms.bottomRows(1) = clocks.transpose();
  return terms;
}

Matrix Surrogate::trend_doubt(const Matrix& terms, const Matrix& whitened) const {
  return trend_factor_.matrixL().solve(terms - whitened_terms_.transpose() * whitened);
}

Matrix Surrogate::means(const Matrix& scores, const Vector& clocks) const {
  const Matrix lives = placed(scores);
  const Matrix by_time = correlations_of_times(clocks, clocks_) * weights_.asDiagonal();
  Matrix table = by_time * correlations_of_lives(lives_, lives);
  table.rowwise() += trend_.transpose() * trend_terms(lives, Vector::Zero(lives.cols()));
  if (has_slopes_ && space_.has_time()) table.colwise() += trend_[trend_.size() - 1] * clocks;
  return table;
}

Matrix Surrogate::deviations(const Matrix& scores, const Vector& clocks) const {
  const Matrix lives = placed(scores);
  const Matrix by_life = correlations_of_lives(lives_, lives);
  const Matrix by_time = correlations_of_times(clocks_, clocks);
  Matrix table(clocks.size(), lives.cols());
  for (Index row = 0; row < clocks.size(); ++row) {
    const Matrix whitened = factor_.matrixL().solve(by_time.col(row).asDiagonal() * by_life);
    const Matrix doubt =
        trend_doubt(trend_terms(lives, Vector::Constant(lives.cols(), clocks[row])), whitened);
    const Array unexplained = (1 - whitened.colwise().squaredNorm().array()).max(0);
    table.row(row) =
        (variance_ * (unexplained + doubt.colwise().squaredNorm().array() + shape_[Shape::kNugget])).sqrt();
  }
  return table;
}

Belief Surrogate::belief(const std::vector<Site>& sites) const {
  const Matrix lives = placed(scores_of(sites));
  const Vector clocks = clocks_of(sites);
  const Matrix terms = trend_terms(lives, clocks);
  const Matrix with_known =
      correlations_of_lives(lives_, lives).cwiseProduct(correlations_of_times(clocks_, clocks));
  const Matrix whitened = factor_.matrixL().solve(with_known);
  const Matrix doubt = trend_doubt(terms, whitened);
  Matrix covariance =
      correlations_of_lives(lives, lives).cwiseProduct(correlations_of_times(clocks, clocks)) -
      whitened.transpose() * whitened + doubt.transpose() * doubt;
  covariance.diagonal() = covariance.diagonal().array().max(0) + shape_[Shape::kNugget];
  return {terms.transpose() * trend_ + with_known.transpose() * weights_, variance_ * covariance};
}

}  // namespace spall::kriging
