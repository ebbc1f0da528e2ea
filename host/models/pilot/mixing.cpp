#include "host/models/pilot/mixing.h"

namespace spall {
namespace {

// Shares of the paths, beside 1 for the clusters of the horizon.

/// For the earlier stages together.
constexpr double kEarlierShare = 0.8;
/// No weight is above the sum of all shares over this.
constexpr double kOriginShare = 0.06;
/// With few scores, a wide part samples any way of failing that was missed, at the same distance.
constexpr double kWideShare = 0.2;
/// Where more than the scores decides, a lucky life fails short of a cluster, and must not weigh too much.
constexpr double kShortShare = 0.25;
constexpr float kShortWay = 0.65F;

/// A narrowed cluster leaves this share of its own to a part of unit spread, which bounds what narrowing can
/// lose.
constexpr double kUnnarrowedShare = 0.35;
/// Clusters that weigh less than this share of their stage are left to the other parts,
constexpr double kNegligibleMass = 1e-5;
/// and so are those of an earlier stage after this many.
constexpr size_t kMostEarlierClusters = 32;

void add_parts(Density& density, const FailureCluster& cluster, double share) {
  const Scores unnarrowed =
      map_to_vector(cluster.spread, [](float spread) { return std::max(spread, 1.0F); });
  const bool is_narrowed = unnarrowed != cluster.spread;
  density.parts.push_back({share * (is_narrowed ? kUnnarrowedShare : 1), cluster.mean, unnarrowed});
  if (is_narrowed) density.parts.push_back({share * (1 - kUnnarrowedShare), cluster.mean, cluster.spread});
}

/// By the roots of their masses, which favours the small ones, whose masses are least sure.
void add_stage(Density& density, std::vector<FailureCluster> clusters, double share, size_t most) {
  std::stable_sort(clusters.begin(), clusters.end(),
                   [](const FailureCluster& a, const FailureCluster& b) { return a.mass > b.mass; });
  double total = 0;
  for (const FailureCluster& cluster : clusters) total += cluster.mass;
  std::erase_if(clusters,
                [&](const FailureCluster& cluster) { return cluster.mass < kNegligibleMass * total; });
  clusters.resize(std::min(clusters.size(), most));

  double roots = 0;
  for (const FailureCluster& cluster : clusters) roots += std::sqrt(cluster.mass);
  for (const FailureCluster& cluster : clusters)
    add_parts(
        density, cluster,
        share * (roots > 0 ? std::sqrt(cluster.mass) / roots : 1 / static_cast<double>(clusters.size())));
}

}  // namespace

Density density_for_trial(const std::vector<FailureCluster>& clusters) {
  Density density;
  for (const FailureCluster& cluster : clusters) add_parts(density, cluster, 1);
  return density;
}

Density density_for_run(const std::vector<PilotStage>& stages, const Plan& plan) {
  Density density;
  const Scores origin(plan.scores);
  density.add(kOriginShare, origin);
  const std::vector<FailureCluster>& last = stages.at(0).clusters;
  add_stage(density, last, 1, last.size());
  for (size_t i = 1; i < stages.size(); ++i)
    add_stage(density, stages[i].clusters,
              kEarlierShare / std::max(static_cast<double>(stages.size() - 1), 2.0), kMostEarlierClusters);

  // With nothing to go by, the wide part reaches a rare failure.
  constexpr double kRareDistance = 6;
  const auto heaviest =
      std::max_element(last.begin(), last.end(),
                       [](const FailureCluster& a, const FailureCluster& b) { return a.mass < b.mass; });
  const double squared = last.empty() ? square(kRareDistance) : squared_norm(heaviest->mean);
  const double spread = std::sqrt(1 + squared / std::max<double>(plan.scores, 2));
  density.parts.push_back({kWideShare, origin, Scores(plan.scores, static_cast<float>(spread))});
  if (plan.draws_beside_scores() && !last.empty())
    density.add(kShortShare, map_to_vector(heaviest->mean, [](float score) { return score * kShortWay; }));
  return density;
}

}  // namespace spall
