// The parameters of a crack-repair job.
#pragma once

#include "host/models/plan.h"
#include "host/models/solution.h"
#include "kernels/models/crack_repair.h"

namespace spall {

struct RepairedCrack {
  using Kernel = kernel::CrackRepairKernel;

  RepairedCrack(const Section& root, const TimeGrid& grid);

  RandomInputs inputs;  ///< in the order of Kernel::Slot
  Values coefficients, history;
  size_t cycle = 0;  ///< in steps; 0 for no repair
  double step_years;
  bool limits_width;
  bool has_corrosion;  ///< a job on the width alone may leave out [ingress] and [bar]
};

/// The share in violation at each time, from the mean and variance of the margin.
Solution solve_repair_fosm(const RepairedCrack& crack, const Values& times);

}  // namespace spall
