#include "host/numerics/linear_algebra.h"

#include <Eigen/Eigenvalues>
#include <Eigen/QR>

namespace spall {

EigenSystem symmetric_eigen(const Matrix& matrix) {
  const Eigen::SelfAdjointEigenSolver<Matrix> solver(matrix);
  return {solver.eigenvalues(), solver.eigenvectors()};
}

LeastSquares least_squares(const Matrix& design, const Vector& response) {
  const Index count = design.cols();
  LeastSquares fit{{}, {}, kUndefined, {}};
  // Without pivoting, a small diagonal entry marks a column that those before it determine.
  const Eigen::HouseholderQR<Matrix> factors(design);
  for (Index j = 0; j < count; ++j) {
    if (j >= design.rows() || std::abs(factors.matrixQR()(j, j)) <= 1e-9 * design.col(j).norm())
      fit.dependent.push_back(j);
  }
  if (!fit.dependent.empty()) return fit;
  fit.coefficients = factors.solve(response);
  const Matrix inverse =
      factors.matrixQR().topRows(count).triangularView<Eigen::Upper>().solve(Matrix::Identity(count, count));
  fit.unit_covariance = inverse * inverse.transpose();
  fit.residual_sum = (response - design * fit.coefficients).squaredNorm();
  return fit;
}

Vector numeric_gradient(const Objective& f, Vector point, double step) {
  Vector gradient(point.size());
  for (Index i = 0; i < point.size(); ++i) {
    const double centre = point[i];
    point[i] = centre + step;
    const double above = f(point);
    point[i] = centre - step;
    gradient[i] = (above - f(point)) / (2 * step);
    point[i] = centre;
  }
  return gradient;
}

Matrix numeric_hessian(const Objective& f, const Vector& point, double step) {
  const Index size = point.size();
  const double centre = f(point);
  const auto bend = [&](const Vector& along) {
    return (f(point + step * along) + f(point - step * along) - 2 * centre) / (step * step);
  };
  Matrix hessian(size, size);
  for (Index i = 0; i < size; ++i) {
    hessian(i, i) = bend(Vector::Unit(size, i));
    for (Index j = 0; j < i; ++j) {
      hessian(i, j) = hessian(j, i) =
          (bend(Vector::Unit(size, i) + Vector::Unit(size, j)) - hessian(i, i) - hessian(j, j)) / 2;
    }
  }
  return hessian;
}

}  // namespace spall
