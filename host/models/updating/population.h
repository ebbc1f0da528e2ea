// Sequential Monte Carlo: lives that are taken step by step from the scores' own law to that given the
// observations, and on to failure.
#pragma once

#include "host/models/trajectory.h"
#include "host/models/updating/normal_fit.h"

namespace spall {

/// Orders lives by how far they are from what is certain, and those that agree with it by how they fared.
struct Standing {
  enum Misfit { kAgrees, kFailsTooLate, kFailsTooEarly, kOutOfBounds };

  static Standing of(const Lives& lives, size_t life, const Plan& plan);
  auto operator<=>(const Standing&) const = default;  // NOLINT(modernize-use-nullptr)

  Misfit misfit;
  Rank rank = std::numeric_limits<Rank>::max();
};

class Population {
 public:
  Population(Scorer& scorer, size_t size, uint64_t seed);

  /// They follow the scores' own law times the likelihood to the power of `heat()`, within `bound()`.
  const Lives& lives() const { return lives_; }
  double heat() const { return heat_; }
  Standing bound() const { return bound_; }

  /// One that about a fifth of the lives are within; none if they are all alike.
  std::optional<Standing> next_bound() const;
  /// Returns the share of the lives that were within it, which must not be 0.
  double narrow(Standing bound);
  /// Begins again from any new lives that stand lower than all of these. Returns whether it found one.
  bool seek_lower();

  /// Raises the heat, to 1 at most, as far as leaves this share of the lives effective.
  void warm(double effective_share);

  /// For outcomes that the scorer now finds in more detail.
  void rerun() { scorer_.run(lives_, true); }

  NormalMixture fitted(size_t most_parts) const;
  /// Of fresh lives of a mixture, under the whole likelihood.
  Values trial_log_weights(const NormalMixture& mixture, size_t count);

 private:
  /// Lives with the density of each part of `guide_` at each.
  struct Rated {
    std::vector<Values> parts;
    Values total;
  };

  /// Replaces the lives by a sample of them in proportion to the weights, and moves them apart again.
  void renew(const Values& weights);
  void fit_guide();
  Rated rate(const Lives& lives) const;
  void shake();
  /// A Metropolis step that leaves `guide_` as it is. With a step of 1, each life is drawn afresh from it.
  /// Returns the share that moved.
  double move(double step);
  void redraw_paths();
  double accept(const Lives& proposed, const Rated& rated);

  /// `chances` has that of each part for each life, or none for their shares.
  std::vector<std::vector<size_t>> choose_parts(const NormalMixture& mixture, size_t count,
                                                const Rated* chances);
  Lives propose(const NormalMixture& mixture, const Lives* from, size_t count, double step);
  Values log_targets(const Lives& lives, double heat) const;
  double uniform();

  Scorer& scorer_;
  const Plan& plan_;
  Random random_;
  Lives lives_;
  double heat_ = 0;
  Standing bound_{Standing::kOutOfBounds};

  NormalMixture guide_;
  Rated rated_;
  double step_ = 0.7;
  double worth_ = 1;  ///< so many of the lives count as one independent one
};

}  // namespace spall
