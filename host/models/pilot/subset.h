// Subset simulation: a population that is taken, level by level, to ever lower ranks.
#pragma once

#include "host/models/pilot/scorer.h"

namespace spall {

struct SubsetEstimate {
  double probability;
  double relative_error;
};

class SubsetSimulation {
 public:
  /// Each chain gives this many lives to a level, and one in this many goes on to the next.
  static constexpr size_t kChainLength = 4;

  /// The first level is the scores' own law.
  SubsetSimulation(Scorer& scorer, size_t chains);

  /// They follow that law, given that their rank is at most `bound()`.
  const Lives& lives() const { return lives_; }
  Rank bound() const { return bound_; }
  /// The bound of the next level; none if the lives are all alike.
  std::optional<Rank> next_bound() const { return next_bound_; }
  /// Of a rank that is at most this one, which must be within the bound.
  SubsetEstimate estimate(Rank rank) const;
  double probability() const { return probability_; }

  void descend();

 private:
  void find_next_bound();
  /// Moves the chains by a preconditioned Crank-Nicolson step, which leaves the normal law as it is.
  void move_scores(Lives& chains, const Values& scatter, Lives& scratch);

  Scorer& scorer_;
  size_t chains_;
  Lives lives_;
  std::vector<size_t> ancestors_;  ///< of each life, in the first level
  Rank bound_ = std::numeric_limits<Rank>::max();
  std::optional<Rank> next_bound_;
  double probability_ = 1;
  double least_variance_ = 0;  ///< relative, if all lives were independent
  double step_ = 0.8;          ///< in units of each score's scatter
};

}  // namespace spall
