// Eigen's dense types, and the few decompositions that spall uses, compiled once.
#pragma once

#include <Eigen/Core>

#include "host/base/common.h"

namespace spall {

using Vector = Eigen::VectorXd;
using Matrix = Eigen::MatrixXd;
using Eigen::Index;
using Objective = std::function<double(const Vector&)>;

inline Values to_values(const Vector& vector) { return {vector.begin(), vector.end()}; }
inline Vector to_vector(const Values& values) {
  return Eigen::Map<const Vector>(values.data(), std::ssize(values));
}

struct EigenSystem {
  Vector values;   ///< rising
  Matrix vectors;  ///< in columns
};
EigenSystem symmetric_eigen(const Matrix& matrix);

struct LeastSquares {
  Vector coefficients;
  Matrix unit_covariance;        ///< the inverse of X'X
  double residual_sum;           ///< of squares
  std::vector<Index> dependent;  ///< columns that others determine; if any, the rest is unset
};
LeastSquares least_squares(const Matrix& design, const Vector& response);

/// By central differences.
Vector numeric_gradient(const Objective& f, Vector point, double step);
Matrix numeric_hessian(const Objective& f, const Vector& point, double step);

}  // namespace spall
