// The lives that a surrogate is asked about: a weighted sample, which can reach rare failures.
#pragma once

#include <random>

#include "host/numerics/linear_algebra.h"

namespace spall::kriging {

/// The standard's distributions differ between libraries, and its generator does not.
class Chance {
 public:
  explicit Chance(uint64_t seed) : bits_(seed) {}

  uint64_t bits() { return bits_(); }
  double uniform() { return std::ldexp(static_cast<double>(bits_() >> 11), -53); }
  /// So many places, each as often as its weight says, by systematic sampling. None if all weights are 0.
  std::vector<Index> pick(const Vector& weights, Index count);

 private:
  std::mt19937_64 bits_;
};

/// Randomised Sobol points of the standard normal law, in columns.
Matrix spread_scores(Index dimensions, Index count, uint64_t shift);

struct Sample {
  /// Lives come in blocks of this many, which are the units of parallel work too.
  static constexpr Index kBlock = 128;
  static constexpr Index kBlocks = 64;
  static constexpr Index kLives = kBlock * kBlocks;

  Matrix scores;
  Vector weights;  ///< whose sum over some lives estimates their probability
};

/// A mixture of the scores' own law, a wider one, and unit normal laws about the places of failure.
class Mixture {
 public:
  /// No life weighs more than this, since a quarter of them follow their own law.
  static constexpr double kLargestWeight = 4.0 / Sample::kLives;

  explicit Mixture(Index dimensions);

  Sample draw(uint64_t shift) const;
  /// Moves the centres to these lives, by the EM algorithm.
  void aim_at(const Matrix& scores, const Vector& importance, Chance& chance);

 private:
  struct Part {
    Vector centre;
    double sd;
    Index blocks;
  };

  std::vector<Part> parts_;
};

}  // namespace spall::kriging
