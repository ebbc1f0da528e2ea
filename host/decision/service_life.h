// When a curve reaches its target, as far as it shows.
#pragma once

#include "host/decision/known_curve.h"

namespace spall {

struct ServiceLife {
  enum class Status { reached, holds, unknown };
  static inline const Names kStatusNames{"reached", "holds", "unknown"};

  /// Why it is unknown.
  enum class Doubt {
    none,
    no_figure,      ///< the method gave none at a time that matters
    stops_short,    ///< the curve ends before the horizon
    coarse,         ///< the target is passed between two times that are too far apart
    no_start,       ///< it is passed within the first step, and the value at time 0 is not known
    point_in_time,  ///< the curve is only a lower bound
    approximate,    ///< the method's own error is not known
    long_steps,     ///< annual figures are averages over several years, of which one may exceed the target
    imprecise,      ///< the curve's bounds lie on both sides of the target
  };

  Status status = Status::unknown;
  Doubt doubt = Doubt::none;
  double time = kUndefined;  ///< if it is reached
  /// What is known of the life in any status: the 95 % interval of a simulation, or the times between which
  /// it lies. An end is undefined where there is none.
  double lower = kUndefined, upper = kUndefined;

  const std::string& status_name() const { return kStatusNames[static_cast<size_t>(status)]; }
};

/// It holds only if a curve of first passage covers the horizon, and its upper bound stays under the target.
ServiceLife judge_service_life(const KnownCurve& curve, double target);

/// "Service life: ...", in a sentence or two.
std::string service_life_sentence(const KnownCurve& curve, const Target& target, const std::string& method);

/// What a curve of first passage at steps leaves open.
constexpr const char* kDipsUnseen = "A dip of the margin between two time steps would not be seen.";

/// "pf = 0.000968 (beta = 3.1)", or "annual pf = ...".
std::string target_text(const Target& target);

}  // namespace spall
