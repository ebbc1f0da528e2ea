// The nine parameters of the crack-corrosion model and its two shapes, for solving and fitting.
#pragma once

#include "host/job/section.h"
#include "kernels/models/crack_corrosion.h"

namespace spall {

struct Coupling {
  using Kernel = kernel::CrackCorrosionKernel;
  struct Key {
    const char* table;
    const char* name;
    Range range;
  };
  /// In the order of Kernel::Parameter.
  static constexpr std::array<Key, Kernel::kParameters> kKeys{
      {{"current", "peak", Range::any},
       {"current", "spread", Range::positive},
       {"current", "crack_coupling", Range::non_negative},
       {"current", "base", Range::non_negative},
       {"current", "scale", Range::positive},
       {"crack", "damping", Range::any},
       {"crack", "current_coupling", Range::non_negative},
       {"crack", "base", Range::non_negative},
       {"crack", "scale", Range::positive}}};

  /// Per unit of time.
  double current_shape(double crack, double current) const {
    return (values[Kernel::kCrackCoupling] * crack + values[Kernel::kCurrentBase]) *
           std::exp(-square(current - values[Kernel::kPeak]) / values[Kernel::kSpread]);
  }
  /// Per unit of time, with the current at the middle of the interval.
  double crack_shape(double crack, double mean_current) const {
    return (values[Kernel::kCurrentCoupling] * mean_current + values[Kernel::kCrackBase]) *
           std::exp(-values[Kernel::kDamping] * crack);
  }
  double current_scale() const { return values[Kernel::kCurrentScale]; }
  double crack_scale() const { return values[Kernel::kCrackScale]; }

  std::array<double, Kernel::kParameters> values;
};

}  // namespace spall
