// Groups failed lives into the ways of failing, each of which one normal law can cover.
#pragma once

#include "host/models/pilot/scorer.h"

namespace spall {

struct FailureCluster {
  Scores mean;
  Scores spread;  ///< 1 unless the lives clearly scatter more, or far less
  Scores inside;  ///< a life of it that fails, as the mean may not
  double mass;    ///< the sum of its lives' weights
};

/// A cluster of unit spread about one failed life.
FailureCluster cluster_at(const Scores& scores);

double squared_distance(const Scores& a, const Scores& b);
double squared_norm(const Scores& scores);

/// Of lives of equal weight, of which `worth` count as one independent one.
std::vector<FailureCluster> find_clusters(const Lives& lives, double worth);

/// Gives each weighted life to the nearest cluster, and finds new ones among those of each. A cluster that
/// gets too few only has its mass set.
std::vector<FailureCluster> refit_clusters(const std::vector<FailureCluster>& clusters, const Lives& lives);

}  // namespace spall
