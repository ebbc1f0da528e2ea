// Looks for ways of failing by asking only whether a life fails. Subset simulation follows the margin
// downhill, and misses one that lies behind a step, a plateau or a steeper slope.
#pragma once

#include "host/models/pilot/clusters.h"
#include "host/models/trajectory.h"

namespace spall {

class Scouts {
 public:
  /// Sends out lives along each axis and from wide laws. `count` of those that fail are followed up.
  Scouts(Scorer& scorer, uint64_t seed, size_t count);

  /// Points of at most that rank near the origin, which none of the clusters covers, the nearest first. They
  /// are left out where they could add little to a probability of `pf`.
  std::vector<FailureCluster> find(Rank rank, const std::vector<FailureCluster>& clusters, double pf);

 private:
  /// Takes each life towards the origin by moves that keep it within the rank.
  void approach(Lives& lives, Rank rank, size_t moves);
  void propose(const Lives& from, size_t move, const std::vector<float>& reach, Lives& to);

  Scorer& scorer_;
  size_t count_;
  Random random_;
  Lives sent_;
};

}  // namespace spall
