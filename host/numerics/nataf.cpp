#include "host/numerics/nataf.h"

namespace spall {
namespace {

ScoreSpline standardised(const Distribution& law) {
  return {[&law, mean = law.mean(), sd = law.sd()](double z) { return (law.from_score(z) - mean) / sd; },
          160};
}

}  // namespace

NatafPair::NatafPair(const Distribution& first, const Distribution& second)
    : first_(standardised(first)), second_(standardised(second)) {}

double NatafPair::pearson(double score_correlation) const {
  static const auto rule = trapezoid_rule({0.25, 0.25});
  const double rest = std::sqrt(1 - square(score_correlation));
  double sum = 0;
  for (const auto& [z, weight] : rule)
    sum += weight * first_(z[0]) * second_(score_correlation * z[0] + rest * z[1]);
  return sum;
}

double NatafPair::score_correlation(double pearson) const {
  if (pearson == 0 || std::abs(pearson) == 1) return pearson;
  return find_root([&](double rho) { return this->pearson(rho) - pearson; }, -1, 1, 1e-12);
}

// Eigen's LLT refuses a singular matrix and its LDLT reorders the rows; the kernels need neither.
std::optional<size_t> factor_correlation(Values& matrix, size_t size) {
  const auto at = [&](size_t i, size_t j) -> double& { return matrix[i * size + j]; };
  for (size_t i = 0; i < size; ++i) {
    for (size_t j = 0; j <= i; ++j) {
      const double rest = at(i, j) - std::inner_product(&at(i, 0), &at(i, j), &at(j, 0), 0.0);
      if (j == i ? rest < -1e-8 : at(j, j) == 0 && std::abs(rest) > 1e-4) return i;
      if (j == i) {
        at(i, i) = rest > 1e-10 ? std::sqrt(rest) : 0;
      } else {
        at(i, j) = at(j, j) > 0 ? rest / at(j, j) : 0;
        at(j, i) = 0;
      }
    }
  }
  return std::nullopt;
}

}  // namespace spall
