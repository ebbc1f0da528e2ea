// Analytic solutions by name: the model's own, and the phase-type fit that serves several models.
#pragma once

#include "host/fit/distribution/hyper_erlang.h"
#include "host/models/job.h"

namespace spall {

struct SolveOptions {
  std::string method = {};  ///< empty for the most accurate
  uint64_t samples = 500;   ///< failure times that `phase-type` fits
  PhaseTypeOptions phase_type = {};
  std::optional<uint64_t> max_evaluations = {};  ///< of the margin
  bool with_start = true;  ///< else pf at time 0 is left undefined, where finding it would take time
  bool with_prior = true;  ///< the curve before any observations
};

std::vector<Method> analytic_methods(const CheckedJob& job);

/// The name of the method that `solve` would use. Refuses one that does not apply.
std::string choose_analytic_method(const CheckedJob& job, const std::string& name);

Solution solve_job(const CheckedJob& job, const SolveOptions& options = {});

}  // namespace spall
