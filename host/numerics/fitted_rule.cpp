#include "host/numerics/fitted_rule.h"

#include "host/numerics/calculus.h"

namespace spall {
namespace {

/// Each score z is stretched to kLinear z + kCubic z^3, so that the rule's tails are heavier than the
/// truth's.
constexpr double kLinear = 1.05;
constexpr double kCubic = 0.06;

double effective_count(const Vector& weights) { return square(weights.sum()) / weights.squaredNorm(); }

}  // namespace

std::vector<NormalPoint> FittedRule::points(size_t count, uint64_t shift) const {
  if (mean_.size() == 0) return {{{}, 0}};
  const auto dimensions = static_cast<size_t>(mean_.size());
  std::vector<NormalPoint> rule = dimensions <= kMostGridDimensions && shift > 0
                                      ? shifted_grid(dimensions, count, shift)
                                      : sobol_rule(dimensions, count, shift);
  for (NormalPoint& point : rule) {
    const Vector plain = to_vector(point.scores);
    const Vector scores =
        mean_ + axes_ * (plain.array() * (kLinear + kCubic * plain.array().square())).matrix();
    point.weight = std::log(point.weight * (kLinear + 3 * kCubic * plain.array().square()).prod()) +
                   log_volume_ + (plain.squaredNorm() - scores.squaredNorm()) / 2;
    point.scores = to_values(scores);
  }
  return rule;
}

std::optional<FittedRule> FittedRule::fit(size_t dimensions, const LogLikelihood& log_likelihood) {
  constexpr size_t kPoints = 2048;
  constexpr int kMostRounds = 200;
  constexpr double kKeptShare = 0.3;  // of the effective points, at each rise of the power
  constexpr double kLeastEffective = 8;
  const auto size = static_cast<Index>(dimensions);
  FittedRule rule;
  rule.mean_ = Vector::Zero(size);
  rule.axes_ = Matrix::Identity(size, size);

  double power = 0;
  for (int round = 0, settled = 0; round < kMostRounds; ++round) {
    const std::vector<NormalPoint> points = rule.points(kPoints, 0);
    const Vector own = to_vector(map_to_vector(points, &NormalPoint::weight));
    const Vector likelihoods = to_vector(
        map_to_vector(points, [&](const NormalPoint& point) { return log_likelihood(point.scores); }));
    if (!std::isfinite(likelihoods.maxCoeff())) return std::nullopt;
    const auto weights_at = [&](double log_power) -> Vector {
      const Vector logs = own + std::exp(log_power) * likelihoods;
      const double highest = logs.maxCoeff();
      return logs.unaryExpr([&](double one) { return std::exp(one - highest); });
    };
    if (dimensions == 0 || settled == 2) {
      rule.log_mean = (own + likelihoods).maxCoeff() + std::log(weights_at(0).sum());
      return rule;
    }

    const double least = std::log(std::max(power, 1e-30));
    const double wanted = std::max(kKeptShare * effective_count(weights_at(least)), kLeastEffective);
    const auto surplus = [&](double log_power) { return effective_count(weights_at(log_power)) - wanted; };
    power = surplus(0) >= 0 ? 1 : std::exp(surplus(least) > 0 ? find_root(surplus, least, 0, 0.05) : least);
    settled += power == 1 ? 1 : 0;
    Vector weights = weights_at(std::log(power));
    if (effective_count(weights) < kLeastEffective / 2) return std::nullopt;
    weights /= weights.sum();

    Matrix scores(size, weights.size());
    for (Index i = 0; i < weights.size(); ++i)
      scores.col(i) = to_vector(points[static_cast<size_t>(i)].scores);
    rule.mean_ = scores * weights;
    scores.colwise() -= rule.mean_;
    const EigenSystem system = symmetric_eigen(scores * weights.asDiagonal() * scores.transpose());
    const Vector spreads = system.values.cwiseMax(1e-16).cwiseSqrt();
    rule.axes_ = system.vectors * spreads.asDiagonal();
    rule.log_volume_ = spreads.array().log().sum();
  }
  return std::nullopt;
}

}  // namespace spall
