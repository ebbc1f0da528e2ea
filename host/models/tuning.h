// What importance sampling draws from, as it is stored with a run and sent to other ranks.
#pragma once

#include "host/models/updating/updating.h"
#include "kernels/random/mixture.h"

namespace spall {

/// Independent normal scores, in the precision of the kernels.
using Scores = std::vector<float>;

/// A mixture of normal laws of the scores. With no part, they keep their own law.
struct Density {
  struct Part {
    double share;
    Scores mean, spread;
    bool operator==(const Part&) const = default;
  };
  std::vector<Part> parts;

  bool operator==(const Density&) const = default;

  /// Adds a part of unit spread.
  void add(double share, const Scores& mean) { parts.push_back({share, mean, Scores(mean.size(), 1.0F)}); }
  /// Appends it to a table. The shares are rounded there to slots, of which each part gets one or more.
  kernel::Mixture store(std::vector<float>& table) const;
};

/// How many of a power of two of equally likely slots each share gets: one or more.
std::vector<size_t> slots_for(const Values& shares);

/// A path whose weight is under this share of the least pf has no bearing on it.
constexpr double kNegligibleWeight = 1e-3;

/// Equal parts about the centres, of which the first half count double where there is room, and one at the
/// origin.
Density density_about(const std::vector<Values>& centres, size_t dimensions);

/// A figure for pf that owes nothing to the paths of the run.
struct PilotEstimate {
  size_t step;  ///< of the curve, from 1
  double pf;
  double relative_error;

  /// Whether it is further from that figure than chance explains.
  bool disagrees_with(double other_pf, double std_error) const;
};

/// What may fail by a peak of a process that no weight favours.
struct UnweightedPeaks {
  std::string process;
  Values rarity;  ///< falling chances of such a peak in a life
  Values pf;      ///< for each, about the most that fails by rarer ones

  /// What a run of so many paths may lack; 0 if that is little beside its `found_pf`.
  double unseen(uint64_t paths, double found_pf) const;
  std::string warning(uint64_t paths, double found_pf) const;
};

struct Tuning {
  Density density;
  Values own = {};  ///< what else a model's own method draws by; empty for the pilot's
  std::vector<PilotEstimate> estimates = {};
  std::optional<UnweightedPeaks> peaks = {};
  /// The pilot found pf below what weights resolve for so many steps.
  size_t unresolved_steps = 0;
  /// With observations. All the above is then for the curve before them, and may be empty.
  std::optional<Updating> updating = {};

  /// Whether it could be that of a curve of so many points.
  bool is_sound(size_t points) const;
  /// Whether a job that can be run by the one can be by the other.
  bool is_of_the_kind_of(const Tuning& other) const;
  /// Whether paths under the two may be added up.
  bool draws_as(const Tuning& other) const;
};

Json tuning_json(const Tuning& tuning);
/// Throws Json::exception.
Tuning tuning_of_json(const Json& json);

}  // namespace spall
