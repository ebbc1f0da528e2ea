// Finds the most likely shape of a surrogate, again and again as its sites grow.
#pragma once

#include "host/kriging/surrogate.h"

namespace spall::kriging {

class Trainer {
 public:
  explicit Trainer(const Space& space);

  /// Each smoothness and basis goes on from its last shape, and the most likely is taken.
  Surrogate train(const Evaluated& evaluated);

 private:
  struct Candidate {
    Shape shape;
    double deviance = 0;
  };

  const Space& space_;
  std::vector<Candidate> candidates_;
  size_t rounds_ = 0;
};

}  // namespace spall::kriging
