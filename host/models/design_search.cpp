#include "host/models/design_search.h"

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

/// Whether the margin fails all along the way from the point to just behind the design point.
bool leads_to(const StandardMargin& margin, const Values& point, const DesignPoint& design) {
  constexpr int kChecks = 8;
  constexpr double kDepth = 0.3;
  for (int check = 1; check < kChecks; ++check) {
    Values between = point;
    for (size_t i = 0; i < point.size(); ++i)
      between[i] = std::lerp(point[i], design.point[i] + kDepth * design.direction[i],
                             static_cast<double>(check) / kChecks);
    if (margin(between) > 0) return false;
  }
  return true;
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

/// `farthest` is the distance beyond which a corner is not worth the search.
DesignPoint design_point_of(const StandardMargin& margin, const FailureCluster& cluster, double farthest) {
  DesignPoint smooth = find_smooth_design_point(margin, Values(cluster.mean.begin(), cluster.mean.end()));
  const std::optional<Values> inside =
      squared_norm(cluster.mean) < square(farthest) ? failing_point(margin, cluster) : std::nullopt;
  if (!inside) return smooth;

  // Past a step, the iteration follows a slope that leads to another way of failing, or to none.
  const double own = std::inner_product(inside->begin(), inside->end(), inside->begin(), 0.0);
  if (is_smooth_at(margin, smooth) && square(smooth.beta) <= own && leads_to(margin, *inside, smooth))
    return smooth;
  DesignPoint corner = find_corner(margin, *inside);
  if (!corner.converged) return smooth.on_surface && smooth.beta <= corner.beta ? smooth : corner;

  // Where the surface is smooth after all, the gradient is the more precise, and SORM needs it.
  constexpr double kSamePoint = 0.1;
  const DesignPoint polished = find_smooth_design_point(margin, corner.point);
  const bool stays = squared_distance(Scores(polished.point.begin(), polished.point.end()),
                                      Scores(corner.point.begin(), corner.point.end())) < square(kSamePoint);
  return is_smooth_at(margin, polished) && (stays || leads_to(margin, *inside, polished)) &&
                 polished.beta < corner.beta * (1 + 1e-3)
             ? polished
             : corner;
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

std::vector<DesignPoint> DesignSearch::points_at(double time) const {
  const StandardMargin margin = at(time);
  std::vector<Values> starts = failing_;
  starts.insert(starts.end(), safe_.begin(), safe_.end());
  std::vector<DesignPoint> designs = find_design_points(margin, dimensions_, starts);
  constexpr double kBeyondNearest = 3;
  double farthest = designs.empty() ? kInfinity : designs[0].beta + kBeyondNearest;
  if (!(margin(Values(dimensions_)) > 0)) farthest = 0;
  for (const FailureCluster& cluster : clusters_) {
    throw_if_stopped();
    designs.push_back(design_point_of(margin, cluster, farthest));
  }
  for (DesignPoint& design : designs) design.converged = design.has_faces() || is_smooth_at(margin, design);
  designs = distinct_design_points(std::move(designs));
  if (!designs.empty()) return designs;
  const DesignPoint far = find_far_design_point(margin, dimensions_);
  return far.on_surface ? std::vector{far} : designs;
}

std::optional<double> DesignSearch::fixed_margin_at_start() const {
  constexpr double kFarOut = 8;
  const StandardMargin margin = at(0);
  std::vector<Values> probes{Values(dimensions_, kFarOut), Values(dimensions_, -kFarOut)};
  for (size_t i = 0; i < 2 * dimensions_; ++i)
    probes.emplace_back(dimensions_)[i / 2] = i % 2 == 0 ? kFarOut : -kFarOut;
  const double at_origin = margin(Values(dimensions_));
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
