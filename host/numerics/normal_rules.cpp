#include "host/numerics/normal_rules.h"

#include <boost/random/sobol.hpp>
#include <random>

#include "host/numerics/special.h"

namespace spall {
namespace {

/// Takes a rule into one more dimension, within a ball. `offset` is in spacings.
std::vector<NormalPoint> with_axis(const std::vector<NormalPoint>& points, double radius, double spacing,
                                   double offset) {
  std::vector<NormalPoint> extended;
  for (const auto& point : points) {
    const double used =
        std::inner_product(point.scores.begin(), point.scores.end(), point.scores.begin(), 0.0);
    const auto reach = static_cast<int>(std::sqrt(std::max(0.0, radius * radius - used)) / spacing);
    for (int i = -reach; i <= reach; ++i) {
      const double score = (i + offset) * spacing;
      extended.push_back({point.scores, point.weight * spacing * normal_pdf(score)});
      extended.back().scores.push_back(score);
    }
  }
  return extended;
}

}  // namespace

std::vector<NormalPoint> trapezoid_rule(const Values& spacings) {
  constexpr double kRadius = 8.5;
  std::vector<NormalPoint> points{{{}, 1}};
  // Off the centre by a third: then no halving of the spacing repeats the error at a jump.
  for (const double spacing : spacings) points = with_axis(points, kRadius, spacing, 1.0 / 3);
  double total = 0;
  for (const auto& point : points) total += point.weight;
  for (auto& point : points) point.weight /= total;
  return points;
}

std::vector<NormalPoint> shifted_grid(size_t dimensions, size_t count, uint64_t shift) {
  constexpr double kRadius = 5;
  constexpr std::array<double, kMostGridDimensions> kUnitBalls{2, 3.14, 4.19};
  const double spacing = kRadius * std::pow(kUnitBalls.at(dimensions - 1) / static_cast<double>(count),
                                            1 / static_cast<double>(dimensions));
  std::mt19937_64 random(shift);
  std::vector<NormalPoint> points{{{}, 1}};
  for (size_t d = 0; d < dimensions; ++d)
    points = with_axis(points, kRadius, spacing, std::ldexp(static_cast<double>(random() >> 11), -53) - 0.5);
  return points;
}

std::vector<NormalPoint> sobol_rule(size_t dimensions, size_t count, uint64_t shift) {
  boost::random::sobol sequence(dimensions);
  std::mt19937_64 random(shift);
  std::vector<uint64_t> masks(dimensions);
  std::generate(masks.begin(), masks.end(), std::ref(random));
  std::vector<NormalPoint> points(count, {{}, 1 / static_cast<double>(count)});
  for (size_t i = 0; i < count; ++i) {
    for (const uint64_t mask : masks) {
      const uint64_t bits = (i == 0 ? 0 : sequence()) ^ mask;  // Boost leaves out the point at the origin
      points[i].scores.push_back(normal_quantile((static_cast<double>(bits >> 12) + 0.5) * 0x1p-52));
    }
  }
  return points;
}

}  // namespace spall
