#include "host/numerics/design_point.h"

#include <nlopt.h>

#include "host/numerics/linear_algebra.h"
#include "host/numerics/special.h"

namespace spall {
namespace {

/// Beyond this distance the probability is below 1e-170.
constexpr double kFarthest = 28;

Vector margin_gradient(const StandardMargin& margin, const Vector& point) {
  return numeric_gradient([&](const Vector& x) { return margin(to_values(x)); }, point, 1e-5);
}

DesignPoint judge(const StandardMargin& margin, const Vector& point) {
  const Vector gradient = margin_gradient(margin, point);
  DesignPoint design{to_values(point), Values(static_cast<size_t>(point.size()))};
  if (!(gradient.norm() > 0) || !gradient.allFinite()) return design;
  const Vector direction = -gradient.normalized();
  design.direction = to_values(direction);
  design.beta = margin(Values(design.point.size())) > 0 ? point.norm() : -point.norm();
  design.on_surface = std::abs(margin(design.point)) < 1e-4 * gradient.norm();
  design.converged =
      design.on_surface && (point - design.beta * direction).norm() < 1e-3 * (1 + point.norm());
  // At a corner, central differences give a direction that belongs to neither side.
  for (Index i = 0; design.converged && i < point.size(); ++i) {
    constexpr double kStep = 1e-3;
    const Vector step = kStep * Vector::Unit(point.size(), i);
    const double bend =
        margin(to_values(point + step)) + margin(to_values(point - step)) - 2 * margin(design.point);
    design.converged = std::abs(bend) < 0.05 * kStep * gradient.norm();
  }
  return design;
}

Vector iterate_hlrf(const StandardMargin& margin, Vector point, double farthest = kFarthest) {
  for (int iteration = 0; iteration < 200; ++iteration) {
    const double value = margin(to_values(point));
    const Vector gradient = margin_gradient(margin, point);
    Vector step = (gradient.dot(point) - value) / gradient.squaredNorm() * gradient - point;
    if (!step.allFinite() || step.norm() < 1e-7 || point.norm() > farthest) break;
    const double longest = point.norm() > kFarthest ? point.norm() : 3;
    if (step.norm() > longest) step *= longest / step.norm();
    // The merit function of Zhang and Der Kiureghian (1995).
    const double penalty = (2 * point.norm() + 10) / gradient.norm();
    const auto merit = [&](const Vector& x) {
      return x.squaredNorm() / 2 + penalty * std::abs(margin(to_values(x)));
    };
    const double before = merit(point);
    while (step.norm() > 1e-8 && !(merit(point + step) < before)) step /= 2;
    if (step.norm() <= 1e-8) break;
    point += step;
  }
  return point;
}

Vector iterate_cobyla(const StandardMargin& margin, const Vector& start) {
  struct Problem {
    const StandardMargin& margin;
    double scale;
  };
  const double at_origin = margin(Values(static_cast<size_t>(start.size())));
  Problem problem{margin, at_origin != 0 ? at_origin : 1};
  const auto size = static_cast<unsigned>(start.size());
  const std::unique_ptr<nlopt_opt_s, void (*)(nlopt_opt)> search(nlopt_create(NLOPT_LN_COBYLA, size),
                                                                 nlopt_destroy);
  const auto distance = [](unsigned n, const double* x, double*, void*) {
    return std::inner_product(x, x + n, x, 0.0);
  };
  const auto crossed = [](unsigned n, const double* x, double*, void* data) {
    const auto& [function, scale] = *static_cast<Problem*>(data);
    const double value = function(Values(x, x + n)) / scale;
    return std::isfinite(value) ? 10 * value : 1e3;
  };
  nlopt_set_min_objective(search.get(), distance, nullptr);
  nlopt_add_inequality_constraint(search.get(), crossed, &problem, 1e-7);
  nlopt_set_initial_step1(search.get(), 1);
  nlopt_set_xtol_abs1(search.get(), 1e-7);
  nlopt_set_maxeval(search.get(), 2000);
  Vector point = start;
  double reached = 0;
  nlopt_optimize(search.get(), point.data(), &reached);
  return point.allFinite() ? point : start;
}

/// Positive where the surface bends away from the origin.
Vector curvatures_at(const StandardMargin& margin, const DesignPoint& design, double step) {
  const double side = design.beta < 0 ? -1 : 1;
  const Vector point = to_vector(design.point);
  const Vector direction = to_vector(design.direction);
  const Matrix tangent = Matrix::Identity(point.size(), point.size()) - direction * direction.transpose();
  const Objective at = [&](const Vector& x) { return margin(to_values(x)); };
  const Matrix hessian = numeric_hessian(at, point, step);
  return symmetric_eigen(side * tangent * hessian * tangent / numeric_gradient(at, point, step).norm())
      .values;
}

}  // namespace

DesignPoint find_smooth_design_point(const StandardMargin& margin, const Values& start) {
  return judge(margin, iterate_hlrf(margin, to_vector(start)));
}

DesignPoint find_design_point(const StandardMargin& margin, const Values& start) {
  const Vector first = iterate_hlrf(margin, to_vector(start));
  DesignPoint design = judge(margin, first);
  if (design.converged || start.empty() || start.size() > 16 || first.norm() > kFarthest) return design;
  const DesignPoint second = judge(margin, iterate_cobyla(margin, first));
  return second.on_surface ? second : design;
}

DesignPoint find_far_design_point(const StandardMargin& margin, size_t dimensions) {
  constexpr double kFarthestOfAll =
      1e5;  // the differences that give the gradient are lost in rounding beyond
  DesignPoint design =
      judge(margin, iterate_hlrf(margin, Vector::Zero(static_cast<Index>(dimensions)), kFarthestOfAll));
  design.on_surface = design.converged;
  return design;
}

std::vector<DesignPoint> find_design_points(const StandardMargin& margin, size_t dimensions,
                                            const std::vector<Values>& starts) {
  std::vector<DesignPoint> found{find_design_point(margin, Values(dimensions))};
  for (const auto& start : starts) found.push_back(find_design_point(margin, start));
  return distinct_design_points(std::move(found));
}

std::vector<DesignPoint> distinct_design_points(std::vector<DesignPoint> found) {
  std::erase_if(found, [](const DesignPoint& design) { return !design.on_surface; });
  const auto rank = [](const DesignPoint& design) {
    return std::abs(design.beta) + (design.converged ? 0 : 1e-3) + (design.has_faces() ? 5e-4 : 0);
  };
  std::stable_sort(found.begin(), found.end(),
                   [&](const auto& a, const auto& b) { return rank(a) < rank(b); });
  std::vector<DesignPoint> distinct;
  for (const auto& design : found) {
    const auto near = [&](const DesignPoint& other) {
      return (to_vector(other.point) - to_vector(design.point)).norm() < 0.5;
    };
    if (std::none_of(distinct.begin(), distinct.end(), near)) distinct.push_back(design);
  }
  return distinct;
}

bool is_local_minimum(const StandardMargin& margin, const DesignPoint& design) {
  // Curvatures take the square of the dimensions in evaluations.
  constexpr size_t kMostDimensions = 30;
  constexpr double kFlat = 1e-3;
  if (design.has_faces() || design.point.size() > kMostDimensions) return true;
  return 1 + std::abs(design.beta) * curvatures_at(margin, design, kBendStep)[0] > -kFlat;
}

std::vector<Values> axis_starts(size_t dimensions) {
  std::vector<Values> starts;
  for (size_t i = 0; i < 2 * dimensions; ++i) starts.emplace_back(dimensions)[i / 2] = i % 2 == 0 ? 4 : -4;
  return starts;
}

double second_order_probability(const StandardMargin& margin, const DesignPoint& design, double step) {
  // The formula is for the side away from the origin.

  const double distance = std::abs(design.beta);
  double far_side = normal_cdf(-distance);
  const double hazard = normal_pdf(distance) / far_side;
  for (const double curvature : curvatures_at(margin, design, step))
    far_side /= std::sqrt(1 + hazard * curvature);
  if (!(far_side <= 1)) return kUndefined;
  return design.beta >= 0 ? far_side : 1 - far_side;
}

}  // namespace spall
