// What the lives of a run with observations are drawn from, as it is stored and sent to other ranks.
#pragma once

#include "host/base/common.h"
#include "kernels/random/correlated_mixture.h"

namespace spall {

/// A normal law of the scores, as the law of each given the ones before it.
struct NormalLaw {
  struct Link {
    kernel::u32 score;  ///< an earlier one
    float slope;        ///< on its distance from its mean
    bool operator==(const Link&) const = default;
  };

  /// The scores' own.
  static NormalLaw standard(size_t scores) {
    return {std::vector<float>(scores), std::vector<float>(scores, 1.0F),
            std::vector<std::vector<Link>>(scores)};
  }

  double log_volume() const;
  bool operator==(const NormalLaw&) const = default;

  std::vector<float> mean, spread;
  std::vector<std::vector<Link>> links;
  double share = 1;  ///< in a mixture
};

using NormalMixture = std::vector<NormalLaw>;

/// Appends it to a table. The shares are rounded there to slots.
kernel::CorrelatedMixture store_mixture(const NormalMixture& mixture, std::vector<float>& table);

/// Where nine in ten lives have a quantity.
struct Band {
  double low, median, high;
};

struct Updating {
  /// Empty in the plan for the pilot.
  NormalMixture density = {};
  /// The mean of the kernel's likelihoods, roughly.
  float log_evidence = 0;
  double least_pf = 0;  ///< that the density is tuned to
  /// About the mean and the sd of each random input, given the observations.
  Values centres = {}, scales = {};

  // What the pilot saw.
  std::vector<Band> before = {}, after = {};  ///< for each probe
  Names warnings = {};

  bool is_sound() const;
  /// Whether paths under the two may be added up.
  bool draws_as(const Updating& other) const {
    return density == other.density && log_evidence == other.log_evidence && centres == other.centres &&
           scales == other.scales;
  }
};

void to_json(nlohmann::json& json, const Updating& updating);
void from_json(const nlohmann::json& json, Updating& updating);

}  // namespace spall
