// One entry of [processes].
#pragma once

#include "host/models/loads.h"

namespace spall {

struct ProcessLaw {
  /// `gaussian` is of exponential correlation, and `smooth` of squared-exponential.
  enum class Kind { pulses, gamma, gaussian, wiener, sustained, smooth };

  ProcessLaw(const Section& table, const TimeGrid& grid);

  /// About the value that it has at this time with this normal score.
  double rough_value(double time, double score) const;

  Kind kind;
  std::string name;
  std::optional<Loads> loads;                 ///< of pulses, and of a sustained load, which has no growth
  double shape = 0, scale = 0, exponent = 1;  ///< gamma
  double mean = 0, drift = 0, sd = 0;         ///< the Gaussian kinds
  double correlation_time = kInfinity;
  std::string place_of_time;  ///< that of `correlation_time`, for messages
};

}  // namespace spall
