// Records made ready for a degradation fit, and what such fits report alike.
#pragma once

#include "host/fit/degradation/gamma_process.h"

namespace spall {

/// The mean rise of a unit from one time to another, given its conditions and its level at the first.
using MeanRise = std::function<double(const Reading& from, double to)>;

struct DegradationFit {
  Fit fit;
  MeanRise mean_rise;
};

class DegradationData {
 public:
  DegradationData(Records given, const ReadingOptions& options);
  DegradationData(const DegradationData&) = delete;
  DegradationData& operator=(const DegradationData&) = delete;

  /// Adds how the readings were treated, the goodness of fit and the charts, and the job's recipe.
  /// `fill` writes the stages.
  void complete(DegradationFit& result, const Values& probabilities,
                std::function<void(Document&)> fill) const;

  Records records;
  std::vector<Increment> increments;

 private:
  Chart paths_chart(const MeanRise& mean_rise) const;

  Details treatment_;
};

/// The scale as a parameter, from the rate.
Parameter scale_from_rate(const Parameter& rate);

}  // namespace spall
