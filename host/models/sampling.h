// How the paths of a job are drawn: by which method, and for importance sampling from which density.
#pragma once

#include "host/models/job.h"

namespace spall {

struct Sampling {
  std::string method;  ///< never "auto"
  std::optional<Tuning> tuning = {};

  Plan plan(const CheckedJob& job) const;
};

/// Settles "auto" and runs any pilot. It depends on the job and on `target_cov` alone, which is 0 for none.
Sampling choose_sampling(const CheckedJob& job, double target_cov = 0);

/// For a method other than "auto".
Sampling sampling_by(const CheckedJob& job, const std::string& method);

bool offers_weights(const Model& model);

/// The rule of "auto" before any pilot: whether weights are likely to find a pf sooner than `plain_paths` do.
bool weights_may_pay(const CheckedJob& job, double plain_paths, double target_cov);

}  // namespace spall
