#include "host/models/function/sparing_search.h"

#include "host/base/call.h"
#include "host/numerics/linear_algebra.h"

namespace spall {
namespace {

/// A design point has converged once the next step would be shorter than this. Beta is then far closer.
constexpr double kShortStep = 0.02;

/// The margin at a point and beside it along each axis.
struct Tangent {
  Tangent(const Objective& margin, const Vector& point)
      : value(margin(point)), gradient(numeric_gradient(margin, point, kRoughSlopeStep)) {}

  double value;
  Vector gradient;
};

/// Across a corner or a step, differences give a plane that the margin does not follow. The tangent has
/// evaluated all these points already.
bool follows_its_tangent(const Objective& margin, const Vector& point, const Tangent& tangent) {
  for (Index i = 0; i < point.size(); ++i) {
    const Vector step = kRoughSlopeStep * Vector::Unit(point.size(), i);
    const double bend = margin(point + step) + margin(point - step) - 2 * tangent.value;
    if (!(std::abs(bend) < 0.25 * kRoughSlopeStep * tangent.gradient.norm())) return false;
  }
  return true;
}

/// By the HL-RF iteration, with a short line search.
DesignPoint descend(const Objective& margin, Vector point) {
  constexpr int kMostIterations = 25;
  constexpr double kLongestStep = 3;
  constexpr double kFarthestScore = 20;
  DesignPoint design;
  for (int iteration = 0; iteration < kMostIterations && point.norm() < kFarthestScore; ++iteration) {
    const Tangent tangent(margin, point);
    const double slope = tangent.gradient.norm();
    if (!(slope > 0) || !std::isfinite(slope)) break;
    const Vector direction = -tangent.gradient / slope;
    const double beta = direction.dot(point) + tangent.value / slope;
    Vector step = beta * direction - point;
    const double off_surface = std::abs(tangent.value) / slope;
    design = {to_values(point), to_values(direction), std::copysign(point.norm(), beta),
              off_surface < 5 * kShortStep};
    if (off_surface < kShortStep / 2 && step.norm() < kShortStep * std::max(1.0, std::abs(beta)))
      return {to_values(beta * direction), to_values(direction), beta, true,
              follows_its_tangent(margin, point, tangent)};

    const auto merit = [&, penalty = 2 * (point.norm() + 1) / slope](const Vector& x) {
      return x.squaredNorm() / 2 + penalty * std::abs(margin(x));
    };
    step *= std::min(1.0, kLongestStep / step.norm());
    // Far from the surface, any step towards it will do.
    const auto is_better = [&](const Vector& x) {
      return off_surface > 1 ? std::abs(margin(x)) < std::abs(tangent.value) : merit(x) < merit(point);
    };
    while (step.norm() > kShortStep / 8 && !is_better(point + step)) step /= 2;
    if (step.norm() <= kShortStep / 8) break;
    point += step;
  }
  return design;
}

/// Searches from the points around the origin that lie beyond the surface and behind no known design point,
/// and from the one that falls farthest short of what their planes give.
void look_around(const Objective& margin, Index dimensions, std::vector<DesignPoint>& designs) {
  constexpr double kUsualDistance = 4;
  constexpr double kFarthestLook = 7;
  constexpr double kNotableShortfall = 0.3;
  const Vector origin = Vector::Zero(dimensions);
  const bool is_safe = margin(origin) > 0;
  const double distance =
      designs.empty() ? kUsualDistance : std::min(std::abs(designs[0].beta) + 1, kFarthestLook);
  std::vector<Vector> directions;
  for (Index i = 0; i < dimensions; ++i) directions.emplace_back(Vector::Unit(dimensions, i));
  directions.push_back(designs.empty() ? Vector::Ones(dimensions).normalized()
                                       : to_vector(designs[0].direction));

  double largest_shortfall = kNotableShortfall;
  std::optional<Vector> suspect;
  for (const Vector& direction : directions) {
    for (const Vector& probe : {Vector(distance * direction), Vector(-distance * direction)}) {
      // Both are shares of the margin at the origin.
      double by_planes = kInfinity;
      for (const DesignPoint& design : designs) {
        const Vector point = to_vector(design.point);
        if (design.on_surface) by_planes = std::min(by_planes, 1 - probe.dot(point) / point.squaredNorm());
      }
      if (by_planes <= 0.1) continue;
      const double left = margin(probe) / margin(origin);
      if ((margin(probe) > 0) != is_safe) {
        designs.push_back(descend(margin, probe));
      } else if (const double shortfall = 1 - left / by_planes; shortfall > largest_shortfall) {
        largest_shortfall = shortfall;
        suspect = probe;
      }
    }
  }
  if (suspect) designs.push_back(descend(margin, *suspect));
}

}  // namespace

SparingSearch::SparingSearch(const RandomInputs& inputs, const Margin& margin, const Values& times)
    : inputs_(inputs), margin_(margin) {
  const auto dimensions = std::ssize(inputs.random());
  const size_t between_looks = std::max<size_t>(times.size() / 4, 1);
  std::vector<DesignPoint> later;
  for (size_t done = 0; done < times.size(); ++done) {
    const double time = times[times.size() - 1 - done];
    const Objective at_time = [standard = at(time)](const Vector& point) {
      return standard(to_values(point));
    };
    std::vector<DesignPoint> designs = distinct_design_points(map_to_vector(
        later, [&](const DesignPoint& design) { return descend(at_time, to_vector(design.point)); }));
    const bool looks = done % between_looks == 0 || designs.empty() || !designs[0].converged;
    if (looks) {
      designs.push_back(descend(at_time, Vector::Zero(dimensions)));
      designs = distinct_design_points(std::move(designs));
      look_around(at_time, dimensions, designs);
    }
    later = points_[time] = distinct_design_points(std::move(designs));
    report_progress(static_cast<double>(done + 1) / static_cast<double>(times.size()));
  }
}

StandardMargin SparingSearch::at(double time) const {
  return [this, time](const Values& independent) { return margin_(inputs_.values(independent), time); };
}

}  // namespace spall
