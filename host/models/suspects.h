// The host's side of kernels/random/suspects.h: the tails of an input, as spans of its word.
#pragma once

#include "host/models/plan.h"

namespace spall {

/// Above this share of suspects, finding them takes longer than it saves.
constexpr double kMostSuspects = 0.3;

enum class Side { high, low };

/// A variate that is drawn from one word of a life's inputs.
class WordLaw {
 public:
  /// `number` counts those words. `table` is the plan's.
  WordLaw(const kernel::Law& law, kernel::u32 number, const std::vector<float>& table)
      : law_(law), number_(number), table_(table) {}
  /// Of the random input in this row, if the inputs are not drawn by score.
  WordLaw(const Plan& plan, const kernel::Joint& joint, kernel::u32 row);

  /// That the variate lies in the tail of this probability, which is above 0 and at most a half.
  kernel::Suspicion in_tail(Side side, double probability) const;
  /// No variate outside that tail lies beyond this, rounding included. With 0, none at all does.
  double edge(Side side, double probability) const;

 private:
  bool is_by_score() const {
    return law_.kind != kernel::Law::kUniform && law_.kind != kernel::Law::kExtreme;
  }

  kernel::Law law_;
  kernel::u32 number_;
  const std::vector<float>& table_;
};

/// Lets the launchers leave out every life on which none of these falls.
void run_only_suspects(Plan& plan, std::vector<kernel::Suspicion> suspicions);

}  // namespace spall
