#include "host/models/design_search.h"

#include <numbers>

#include "host/base/call.h"
#include "host/base/parallel.h"
#include "host/numerics/corner.h"

namespace spall {
namespace {

constexpr size_t kMostCentres = 40;

/// A point of the cluster, or beyond it, that fails. The cluster may be of a later time.
std::optional<Values> failing_point(const StandardMargin& margin, const FailureCluster& cluster) {
  for (const double stretch : {1.0, 1.1, 1.3, 1.6}) {
    for (const Scores* scores : {&cluster.mean, &cluster.inside}) {
      Values point = map_to_vector(*scores, [&](float score) { return score * stretch; });
      if (margin(point) <= 0) return point;
    }
  }
  return std::nullopt;
}

/// Whether the point lies behind each of a design point's planes.
bool is_explained_by(const DesignPoint& design, const Values& point) {
  constexpr double kSlack = 0.02;
  const auto is_behind = [&](const Values& normal) {
    return std::inner_product(normal.begin(), normal.end(), point.begin(), kSlack) >=
           std::inner_product(normal.begin(), normal.end(), design.point.begin(), 0.0);
  };
  return design.converged && is_behind(design.direction) &&
         std::all_of(design.faces.begin(), design.faces.end(), is_behind);
}

Values stretched(const Values& point, double factor) {
  return map_to_vector(point, [&](double score) { return score * factor; });
}

bool is_same_place(const DesignPoint& a, const DesignPoint& b) {
  constexpr double kSamePlace = 0.1;
  return squared_distance(Scores(a.point.begin(), a.point.end()), Scores(b.point.begin(), b.point.end())) <
         square(kSamePlace);
}

/// Differences across a step look like a steep gradient.
bool is_smooth_at(const StandardMargin& margin, const DesignPoint& design) {
  const auto fall_over = [&](double half_width) {
    Values before = design.point;
    Values behind = design.point;
    for (size_t i = 0; i < before.size(); ++i) {
      before[i] -= half_width * design.direction[i];
      behind[i] += half_width * design.direction[i];
    }
    return std::abs(margin(before) - margin(behind));
  };
  return design.converged && fall_over(1e-4) < 0.5 * fall_over(1e-3);
}

/// From a point beyond the surface, as seen from the origin.
DesignPoint corner_before(const StandardMargin& margin, const Values& beyond) {
  const double side = margin(Values(beyond.size())) > 0 ? 1 : -1;
  const StandardMargin far_side = [&](const Values& point) { return side * margin(point); };
  // Unevenly, or in a symmetric margin the lines to it would meet the surface right on its edges.
  constexpr double kDeeper = 0.1;
  Values deeper = beyond;
  for (size_t i = 0; i < deeper.size(); ++i)
    deeper[i] *= 1 + kDeeper * (1 + std::fmod(static_cast<double>(i) * std::numbers::phi, 1));
  DesignPoint corner = find_corner(far_side, far_side(deeper) <= 0 ? deeper : beyond);
  corner.beta *= side;
  corner.direction = stretched(corner.direction, side);
  if (!corner.converged) return corner;

  // Where the surface is smooth after all, the gradient is the more precise, and SORM needs it.
  const DesignPoint polished = find_smooth_design_point(margin, corner.point);
  return is_smooth_at(margin, polished) && is_same_place(polished, corner) ? polished : corner;
}

/// Of those that the gradient led to: sets whether each has converged, and follows the nearest corner.
void review(const StandardMargin& margin, std::vector<DesignPoint>& designs) {
  constexpr double kAcross = 1.01;
  const bool is_safe = margin(Values(designs.at(0).point.size())) > 0;
  const auto is_beyond = [&](const Values& point) { return (margin(point) > 0) != is_safe; };
  for (DesignPoint& design : designs) design.converged = is_smooth_at(margin, design);

  // A step that the margin takes without changing sign is no part of the surface.
  std::erase_if(designs, [&](const DesignPoint& design) {
    return !design.converged && !is_beyond(stretched(design.point, kAcross)) && !is_beyond(design.point);
  });
  if (!designs.empty() && !designs[0].converged && is_beyond(stretched(designs[0].point, kAcross)))
    designs.push_back(corner_before(margin, stretched(designs[0].point, kAcross)));
}

}  // namespace

DesignSearch::DesignSearch(const RandomInputs& inputs, const Margin& margin, const Values& times,
                           std::vector<FailureCluster> clusters)
    : values_(inputs), margin_(margin), dimensions_(inputs.random().size()), clusters_(std::move(clusters)) {
  std::set<size_t, std::greater<>> chosen;
  for (const double share : {1.0, 0.75, 0.5, 0.25, 0.1, 0.03, 0.0})
    chosen.insert(static_cast<size_t>(share * static_cast<double>(times.size() - 1)));
  const Values searched = map_to_vector(chosen, [&](size_t index) { return times[index]; });

  // A pilot has been along the axes already, which takes long among many.
  constexpr size_t kMostAxesBesideClusters = 20;
  const auto starts = clusters_.empty() || dimensions_ <= kMostAxesBesideClusters ? axis_starts(dimensions_)
                                                                                  : std::vector<Values>();
  std::vector<std::vector<DesignPoint>> found(searched.size());
  parallel_for(searched.size(),
               [&](size_t i) { found[i] = find_design_points(at(searched[i]), dimensions_, starts); });
  for (const auto& designs : found) {
    for (const auto& design : designs) {
      if (design.beta < std::abs(designs[0].beta) + 2)
        add_centre(design.beta > 0 ? failing_ : safe_, design.point);
    }
  }
}

StandardMargin DesignSearch::at(double time) const {
  return [this, time](const Values& independent) { return margin_(values_(independent), time); };
}

void DesignSearch::add_corners(const StandardMargin& margin, std::vector<DesignPoint>& designs) const {
  constexpr double kBeyondNearest = 3;
  const double farthest = designs.empty() ? kInfinity : designs[0].beta + kBeyondNearest;
  for (const FailureCluster& cluster : clusters_) {
    throw_if_stopped();
    const std::optional<Values> inside =
        squared_norm(cluster.mean) < square(farthest) ? failing_point(margin, cluster) : std::nullopt;
    const auto explains = [&](const DesignPoint& design) { return is_explained_by(design, *inside); };
    if (inside && std::none_of(designs.begin(), designs.end(), explains))
      designs.push_back(corner_before(margin, *inside));
  }
}

std::vector<DesignPoint> DesignSearch::points_at(double time) const {
  const StandardMargin margin = at(time);
  std::vector<Values> starts = failing_;
  starts.insert(starts.end(), safe_.begin(), safe_.end());
  std::vector<DesignPoint> designs = find_design_points(margin, dimensions_, starts);
  for (const FailureCluster& cluster : clusters_) {
    throw_if_stopped();
    designs.push_back(find_smooth_design_point(margin, Values(cluster.mean.begin(), cluster.mean.end())));
  }
  designs = distinct_design_points(std::move(designs));
  if (!designs.empty()) review(margin, designs);
  if (margin(Values(dimensions_)) > 0) add_corners(margin, designs);

  const std::vector<DesignPoint> all = designs;
  std::erase_if(designs, [&](const DesignPoint& design) {
    const auto replaces_it = [&](const DesignPoint& other) {
      return other.converged && is_same_place(design, other);
    };
    return !design.converged && std::any_of(all.begin(), all.end(), replaces_it);
  });
  designs = distinct_design_points(std::move(designs));
  if (!designs.empty()) return designs;
  const DesignPoint far = find_far_design_point(margin, dimensions_);
  return far.on_surface ? std::vector{far} : designs;
}

std::optional<double> DesignFinder::fixed_margin_at_start(size_t dimensions) const {
  const double far_out = is_sparing() ? 4 : 8;
  const StandardMargin margin = at(0);
  std::vector<Values> probes{Values(dimensions, far_out), Values(dimensions, -far_out)};
  for (size_t i = 0; i < 2 * dimensions; ++i)
    probes.emplace_back(dimensions)[i / 2] = i % 2 == 0 ? far_out : -far_out;
  const double at_origin = margin(Values(dimensions));
  const auto leaves_it = [&](const Values& probe) { return margin(probe) == at_origin; };
  return std::all_of(probes.begin(), probes.end(), leaves_it) ? std::optional(at_origin) : std::nullopt;
}

void add_centre(std::vector<Values>& centres, const Values& point) {
  const auto near = [&](const Values& other) {
    return std::inner_product(point.begin(), point.end(), other.begin(), 0.0, std::plus<>(),
                              [](double a, double b) { return square(a - b); }) < 0.25;
  };
  if (centres.size() < kMostCentres && std::none_of(centres.begin(), centres.end(), near))
    centres.push_back(point);
}

Density density_at_design_points(const RandomInputs& inputs, const Margin& margin, const Values& times) {
  const DesignSearch search(inputs, margin, times);
  const Values origin(inputs.random().size());
  std::vector<Values> centres = search.failing();
  if (centres.empty() || search.at(times.back())(origin) <= 0) centres.insert(centres.begin(), origin);
  return density_about(centres, origin.size());
}

}  // namespace spall
