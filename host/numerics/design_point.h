// The most likely point of failure in standard normal space, for FORM, SORM and importance sampling.
#pragma once

#include "host/base/common.h"

namespace spall {

/// A margin in independent standard normal variables. Failure is a value of 0 or less.
using StandardMargin = std::function<double(const Values&)>;

struct DesignPoint {
  Values point;
  Values direction;          ///< the unit normal of the surface there, towards failure
  double beta = kUndefined;  ///< its distance; negative if the origin fails
  bool on_surface = false;
  bool converged = false;          ///< it is on the surface, which is square to it there or has a corner
  std::vector<Values> faces = {};  ///< the unit normals of a corner, away from the origin

  bool is_corner() const { return faces.size() > 1; }
  /// Whether it was found from the surface alone, where the margin may jump.
  bool has_faces() const { return !faces.empty(); }
};

/// By the HL-RF iteration with a line search.
DesignPoint find_smooth_design_point(const StandardMargin& margin, const Values& start);
/// The same, and then by COBYLA where that has not converged.
DesignPoint find_design_point(const StandardMargin& margin, const Values& start);

/// Those searches stop where the probability is below 1e-170. This one goes on from the origin, for an index
/// that is of no use to sample at but still says how safe, or how lost, a case is.
DesignPoint find_far_design_point(const StandardMargin& margin, size_t dimensions);

/// The distinct points on the surface that are reached from the origin and from `starts`, the
/// nearest first. A series system has one for each way of failing.
std::vector<DesignPoint> find_design_points(const StandardMargin& margin, size_t dimensions,
                                            const std::vector<Values>& starts);

/// Those of them that are on the surface, the nearest first, and each once.
std::vector<DesignPoint> distinct_design_points(std::vector<DesignPoint> found);

/// Whether the surface comes no nearer to the origin around a converged point, as it does around a saddle.
bool is_local_minimum(const StandardMargin& margin, const DesignPoint& design);

/// A start on each side of each axis.
std::vector<Values> axis_starts(size_t dimensions);

/// In scores, for the differences that give a curvature: of a formula, and of a margin with rounding errors.
constexpr double kBendStep = 1e-3;
constexpr double kRoughBendStep = 0.2;

/// The second-order probability of Hohenbichler and Rackwitz (1988), from the curvatures at a
/// design point. Undefined where the surface bends too sharply towards the origin.
double second_order_probability(const StandardMargin& margin, const DesignPoint& design, double step);

}  // namespace spall
