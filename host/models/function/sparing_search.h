// The design points of a margin that is costly, and perhaps rough, in tens of evaluations for each time.
#pragma once

#include "host/models/design_search.h"

namespace spall {

/// In scores or standard deviations. It is wide, since a solver's tolerance leaves noise in such a margin.
constexpr double kRoughSlopeStep = 0.05;

/// It follows the points from each time to the one before, and looks around for others at a few times.
class SparingSearch final : public DesignFinder {
 public:
  /// It does all its searching here. `times` rise.
  SparingSearch(const RandomInputs& inputs, const Margin& margin, const Values& times);

  StandardMargin at(double time) const override;
  std::vector<DesignPoint> points_at(double time) const override { return points_.at(time); }
  bool is_sparing() const override { return true; }

 private:
  const RandomInputs& inputs_;
  const Margin& margin_;
  std::map<double, std::vector<DesignPoint>> points_;
};

}  // namespace spall
