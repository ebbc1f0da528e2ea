#include "host/kriging/sample.h"

#include "host/numerics/normal_rules.h"

namespace spall::kriging {
namespace {

constexpr Index kOwnBlocks = Sample::kBlocks / 4;
constexpr Index kWideBlocks = Sample::kBlocks / 8;
constexpr Index kAimedBlocks = Sample::kBlocks - kOwnBlocks - kWideBlocks;
constexpr Index kCentres = 8;

/// Flattens weights until they rest on so many lives, or a mean of them would be mostly chance.
Vector tempered(Vector weights, double least_effective) {
  constexpr int kMostFlattenings = 12;
  weights /= weights.maxCoeff();
  for (int i = 0; i < kMostFlattenings && square(weights.sum()) < least_effective * weights.squaredNorm();
       ++i)
    weights = weights.array().pow(0.7);
  return weights;
}

/// Lives of the sample that lie far apart, as k-means++ begins.
Matrix first_centres(const Matrix& scores, Chance& chance) {
  Matrix centres = Matrix::Zero(scores.rows(), kCentres);
  Vector squares = Vector::Constant(scores.cols(), 1e6);
  for (Index k = 0; k < kCentres; ++k) {
    const std::vector<Index> picked = chance.pick(squares.cwiseAbs2(), 1);
    if (!picked.empty()) centres.col(k) = scores.col(picked[0]);
    squares = squares.cwiseMin((scores.colwise() - centres.col(k)).colwise().squaredNorm().transpose());
  }
  return centres;
}

}  // namespace

std::vector<Index> Chance::pick(const Vector& weights, Index count) {
  const double spacing = weights.sum() / static_cast<double>(count);
  std::vector<Index> picked;
  double to_next = uniform() * spacing;
  for (Index i = 0; spacing > 0 && i < weights.size(); ++i) {
    for (to_next -= weights[i]; to_next < 0 && std::ssize(picked) < count; to_next += spacing)
      picked.push_back(i);
  }
  return picked;
}

Matrix spread_scores(Index dimensions, Index count, uint64_t shift) {
  const std::vector<NormalPoint> points = sobol_rule(dimensions, count, shift);
  Matrix scores(dimensions, count);
  for (Index i = 0; i < count; ++i) scores.col(i) = to_vector(points[i].scores);
  return scores;
}

Mixture::Mixture(Index dimensions) {
  // Among many inputs, a wider law leaves the region that matters sooner.
  const double wide = 1 + 2 / std::sqrt(static_cast<double>(dimensions));
  const Vector origin = Vector::Zero(dimensions);
  parts_ = {{origin, 1, kOwnBlocks}, {origin, wide, kWideBlocks}, {origin, (1 + wide) / 2, kAimedBlocks}};
}

Sample Mixture::draw(uint64_t shift) const {
  const Index dimensions = parts_[0].centre.size();
  Matrix scores = spread_scores(dimensions, Sample::kLives, shift);
  Index first = 0;
  for (const Part& part : parts_) {
    auto lives = scores.middleCols(first, part.blocks * Sample::kBlock);
    lives = (part.sd * lives).colwise() + part.centre;
    first += lives.cols();
  }

  const Eigen::ArrayXd from_origin = scores.colwise().squaredNorm();
  Eigen::ArrayXd density = Eigen::ArrayXd::Zero(Sample::kLives);  // over that of the scores' own law
  for (const Part& part : parts_) {
    const Eigen::ArrayXd from_centre = (scores.colwise() - part.centre).colwise().squaredNorm();
    const double log_volume = static_cast<double>(dimensions) * std::log(part.sd);
    density += static_cast<double>(part.blocks * Sample::kBlock) *
               ((from_origin - from_centre / square(part.sd)) / 2 - log_volume).min(600).exp();
  }
  return {std::move(scores), density.inverse()};
}

void Mixture::aim_at(const Matrix& scores, const Vector& importance, Chance& chance) {
  constexpr int kIterations = 25;
  constexpr Index kFittedLives = 2000;
  if (!(importance.maxCoeff() > 0)) return;
  const Vector weights = tempered(importance, 50 + 10 * static_cast<double>(scores.rows()));
  const Matrix lives = scores(Eigen::all, chance.pick(weights, kFittedLives));

  Matrix centres = first_centres(lives, chance);
  Eigen::ArrayXd shares = Eigen::ArrayXd::Ones(kCentres);
  for (int iteration = 0; iteration < kIterations; ++iteration) {
    Eigen::ArrayXXd belongs = (centres.transpose() * lives).array();
    belongs.colwise() += shares.log() - centres.colwise().squaredNorm().transpose().array() / 2;
    belongs = (belongs.rowwise() - belongs.colwise().maxCoeff()).max(-100).exp().eval();
    belongs.rowwise() /= belongs.colwise().sum().eval();
    shares = belongs.rowwise().sum();
    centres = lives * belongs.matrix().transpose() * shares.inverse().matrix().asDiagonal();
  }

  // Each centre has a block, so that a small region is not lost, and the rest go by their shares.
  parts_.resize(2);
  for (Index k = 0; k < kCentres; ++k) parts_.push_back({centres.col(k), 1, 1});
  for (const Index k : chance.pick(shares, kAimedBlocks - kCentres)) ++parts_[2 + k].blocks;
  const auto add_blocks = [](Index sum, const Part& part) { return sum + part.blocks; };
  parts_.back().blocks +=
      Sample::kBlocks - std::accumulate(parts_.begin(), parts_.end(), Index{0}, add_blocks);
}

}  // namespace spall::kriging
