// The [chloride] table, which the chloride and resistance-load models share.
#pragma once

#include "host/job/observations.h"
#include "host/models/plan.h"
#include "host/models/solution.h"
#include "kernels/observed/contents.h"

namespace spall {

constexpr const char* kContent = "content";

/// Functions of `values` take the value of every input, by index, and times in the job's unit.
struct Ingress {
  /// Adds its inputs to `inputs`.
  Ingress(const Section& root, const TimeGrid& grid, RandomInputs& inputs);

  kernel::ChlorideIngress store(Plan& plan, const RandomInputs& inputs) const;

  kernel::ContentReadings store_contents(Plan& plan, const Observations& observations) const;

  /// The square of the diffusion length, 4 D(t) t in mm2, is spread(values) (t /
  /// reference_age)^power(values).
  double spread(const Values& values) const;
  double power(const Values& values) const;

  double content(const Values& values, double time) const;
  double initiation_time(const Values& values) const;
  /// The depth of the bar less that of the critical content. Unlike the margin in content, it is
  /// not flat while the chloride is still far away, so a search can follow it.
  double depth_margin(const Values& values, double time) const;

  Input cover, surface, critical, diffusion, ageing, initial, convection, activation, temperature;
  double reference_age;             ///< in the job's time unit
  double to_mm2_per_reference_age;  ///< from m2/s
  double inverse_reference_temperature = 0;
  bool integrated;
};

/// P(corrosion has started) at each time, by quadrature or quasi-Monte Carlo.
Solution solve_initiation(const Ingress& ingress, const RandomInputs& inputs, const Values& times);

}  // namespace spall
