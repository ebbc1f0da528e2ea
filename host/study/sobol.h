// Sobol indices of failure by the horizon, by keeping some inputs of a life and drawing the others again.
#pragma once

#include <spall/sensitivity.h>

#include "host/models/job.h"

namespace spall {

struct SobolStudy {
  std::vector<SobolIndex> inputs;  ///< the largest total first
  double pf = kUndefined, std_error = kUndefined;
  uint64_t paths = 0;
  bool weighted = false;
  Names remarks, warnings;
};

/// With no `paths`, as many as the errors need and a few seconds allow. It depends on the job and on that
/// alone.
SobolStudy find_sobol_indices(const CheckedJob& job, std::optional<uint64_t> paths);

}  // namespace spall
