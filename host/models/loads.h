// Poisson loads that may grow in frequency and size: [load] in resistance-load, pulses in limit-state.
#pragma once

#include "host/models/plan.h"
#include "kernels/process/arrivals.h"
#include "kernels/process/load_intensity.h"

namespace spall {

/// Past this many loads in a life, a method that draws each of them would take minutes a path.
constexpr double kMaxDrawnLoads = 1e8;

/// The law with what bounds its tail.
kernel::LoadIntensity store_intensity(Plan& plan, const Distribution& law);

struct Loads {
  /// Reads intensity, intensity_growth, frequency and frequency_growth.
  Loads(const Section& table, double horizon);
  /// With no growth.
  Loads(Distribution law, double rate)
      : intensity(std::move(law)), intensity_growth(0), frequency(rate), frequency_growth(0) {}

  double rate(double time) const { return frequency * (1 + frequency_growth * time); }
  double expected(double time) const { return time * rate(time / 2); }
  double growth(double time) const { return std::max(1 + intensity_growth * time, 1e-12); }
  kernel::Arrivals arrivals(double horizon) const {
    return {single(frequency), single(frequency * frequency_growth),
            std::abs(frequency_growth) * horizon >= 0.5 && frequency > 1e-15};
  }

  Distribution intensity;
  double intensity_growth, frequency, frequency_growth;
};

}  // namespace spall
