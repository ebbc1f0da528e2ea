#include "host/kriging/pursuit.h"

namespace spall::kriging {
namespace {

using MarginAt = std::function<double(const Site&)>;

Site worst_time_near(const Space& space, const MarginAt& margin, Site site) {
  constexpr double kStep = 0.03;
  constexpr int kMostSteps = 4;
  for (const double way : {kStep, -kStep}) {
    int steps = 0;
    for (; steps < kMostSteps; ++steps) {
      const Site next = space.admissible({site.scores, site.time + way});
      if (!(margin(next) < margin(site))) break;
      site = next;
    }
    if (steps > 0) break;
  }
  return site;
}

}  // namespace

std::optional<Site> pursue_failure(const Space& space, const MarginAt& margin, Site site, double reach) {
  constexpr double kSlopeStep = 0.25;
  constexpr double kBeyondLimit = 0.3;
  constexpr int kMostSteps = 2;
  if (space.has_time()) site = worst_time_near(space, margin, site);
  for (int step = 0; step < kMostSteps; ++step) {
    Vector slopes(space.dimensions());
    for (Index axis = 0; axis < slopes.size(); ++axis) {
      const Site beside =
          space.admissible({site.scores + kSlopeStep * Vector::Unit(slopes.size(), axis), site.time});
      slopes[axis] = (margin(beside) - margin(site)) / kSlopeStep;
    }
    const double distance = (margin(site) - slopes.dot(site.scores)) / slopes.norm();
    if (!(std::abs(distance) < reach)) break;
    site = space.admissible({-(distance + kBeyondLimit) * slopes.normalized(), site.time});
    if (margin(site) <= 0) return site;
  }
  return std::nullopt;
}

}  // namespace spall::kriging
