// The distributions that a job can name, and the ways of giving each.
#pragma once

#include "host/job/section.h"
#include "host/numerics/distribution.h"

namespace spall {

struct LawMoments {
  double mean, sd;
};

/// One entry of the table of distributions in docs/job-files.md.
struct LawForm {
  std::string name;
  Names own_keys;  ///< those of its own parameterisation
  bool positive;   ///< whether it starts at 0, or else at its `shift`
  bool bounded;    ///< whether `min` and `max` are parameters, rather than truncation
  Distribution (*from_own_keys)(const Section&);
  Distribution (*from_moments)(const Section&, LawMoments);
};

const std::vector<LawForm>& law_forms();

}  // namespace spall
