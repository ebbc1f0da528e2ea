#include "host/models/resistance_load/loss_grid.h"

#include "host/numerics/special.h"

namespace spall {
namespace {

/// The gamma law at one point, by its smaller tail, so that differences keep their precision.
struct Tails {
  Tails(double shape, double x)
      : upper(x > shape),
        value(upper   ? gamma_q(shape, x)
              : x > 0 ? gamma_p(shape, x)
                      : 0) {}

  double below() const { return upper ? 1 - value : value; }
  double above() const { return upper ? value : 1 - value; }
  double mass_up_to(const Tails& end) const {
    return std::max(0.0, upper ? value - end.value : end.below() - value);
  }

  bool upper;
  double value;
};

/// Sharing mass between neighbouring values adds variance, and over many steps that would add up.
/// Each value takes back from both neighbours what removes it.
void remove_excess_variance(Vector& weights, double excess) {
  const Index inner = weights.size() - 2;
  if (inner < 1) return;
  Vector taken = weights.head(inner).cwiseMin(weights.segment(1, inner)).cwiseMin(weights.tail(inner));
  if (!(taken.sum() > 0)) return;
  taken *= std::min(excess / (2 * taken.sum()), 0.45);
  weights.segment(1, inner) += 2 * taken;
  weights.head(inner) -= taken;
  weights.tail(inner) -= taken;
}

/// Nearly all the time of `exact` goes here, and Eigen is built for the narrowest vectors.
#ifdef SPALL_HAS_X86
__attribute__((target_clones("avx512f", "avx2", "default")))
#endif
void add_multiple(double* to, const double* from, double factor, Index count) {
#pragma omp simd
  for (Index i = 0; i < count; ++i) to[i] += factor * from[i];
}

}  // namespace

Vector project_gamma(double shape, double scale, double spacing, Index first, Index count) {
  Vector weights = Vector::Zero(count);
  if (shape < 1e-200) {
    weights[0] = 1;
    return weights;
  }
  const double width = spacing / scale;
  Tails mass_from(shape, static_cast<double>(first) * width);
  Tails mean_from(shape + 1, static_cast<double>(first) * width);
  weights[0] = mass_from.below();
  double excess = 0;
  Index i = 0;
  for (; i + 1 < count && mass_from.above() > 1e-40; ++i) {
    const auto place = static_cast<double>(first + i);
    const Tails mass_to(shape, (place + 1) * width);
    const Tails mean_to(shape + 1, (place + 1) * width);
    const double mass = mass_from.mass_up_to(mass_to);
    const double upper_share =
        std::clamp(shape / width * mean_from.mass_up_to(mean_to) - place * mass, 0.0, mass);
    weights[i] += mass - upper_share;
    weights[i + 1] += upper_share;
    // The density is far from level in the first cell only.
    excess +=
        place > 0 ? mass / 6 : upper_share - shape * (shape + 1) / square(width) * gamma_p(shape + 2, width);
    mass_from = mass_to;
    mean_from = mean_to;
  }
  weights[i] += mass_from.above();
  remove_excess_variance(weights, std::max(excess, 0.0));
  return weights;
}

Matrix add_increment(const Matrix& densities, const Vector& weights, Index shift) {
  const Index count = densities.rows();
  const Index first = std::max<Index>(0, shift - count + 1);
  Vector from_here = weights;  // the sum of each weight and all after it
  for (Index i = weights.size() - 1; i-- > 0;) from_here[i] += from_here[i + 1];
  Index end = weights.size();
  while (end > 1 && from_here[end - 1] < 1e-40) --end;

  Matrix result = Matrix::Zero(count, densities.cols());
  for (Index column = 0; column < densities.cols(); ++column) {
    for (Index from = 0; from < count; ++from) {
      const double mass = densities(from, column);
      if (mass < 1e-100) continue;
      const Index at_lowest = shift - from - first;  // the weight that leads to the lowest value
      const Index lowest = std::max<Index>(0, -at_lowest);
      add_multiple(&result(lowest, column), &weights[at_lowest + lowest], mass,
                   std::min(count - 1, end - at_lowest) - lowest);
      result(count - 1, column) += mass * from_here[at_lowest + count - 1];
      if (at_lowest > 0) result(0, column) += mass * std::max(from_here[0] - from_here[at_lowest], 0.0);
    }
  }
  return result;
}

}  // namespace spall
