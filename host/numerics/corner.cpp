#include "host/numerics/corner.h"

#include <boost/math/special_functions/prime.hpp>

#include "host/numerics/linear_algebra.h"
#include "host/numerics/special.h"

namespace spall {
namespace {

/// The search ends once the nearest point behind the planes is this close to the surface.
constexpr double kCornerTolerance = 1e-5;
/// Planes whose normals have a larger product than this are of one face.
constexpr double kSameFace = 0.999;
/// A new plane replaces one that is this like it, as the two would meet at random.
constexpr double kSamePlane = 1 - 1e-8;

/// Failure lies where normal . x >= offset.
struct Plane {
  Vector normal;
  double offset;

  double multiplier = 0;
};

class Surface {
 public:
  explicit Surface(const StandardMargin& margin) : margin_(margin) {}

  double at(const Vector& point) const { return margin_(to_values(point)); }
  bool fails(const Vector& point) const { return !(at(point) > 0); }

  /// The failing side of where the line between them crosses it.
  Vector between(Vector safe, Vector failing) const {
    constexpr double kWidth = 1e-13;
    while ((safe - failing).norm() > kWidth * (1 + safe.norm())) {
      const Vector middle = (safe + failing) / 2;
      (fails(middle) ? failing : safe) = middle;
    }
    return failing;
  }

  /// At a point that a line along the unit vector `inwards` has just entered by. At a step the margin has no
  /// gradient, so the normal comes from how far lines beside that one go.
  Vector normal_at(const Vector& point, const Vector& inwards) const {
    constexpr double kAside = 1e-6;
    constexpr double kReach = 1e-3;
    Vector normal(point.size());
    for (Index i = 0; i < point.size(); ++i) {
      const Vector beside = point + kAside * Vector::Unit(point.size(), i);
      normal[i] = (beside - between(beside - kReach * inwards, beside + kReach * inwards)).dot(inwards);
    }
    return normal.normalized();
  }

 private:
  const StandardMargin& margin_;
};

/// By Hildreth's method, which leaves each plane its Lagrange multiplier.
Vector nearest_behind(std::vector<Plane>& planes) {
  constexpr int kMostSweeps = 1000;
  constexpr double kSettled = 1e-11;
  Vector point = Vector::Zero(planes.at(0).normal.size());
  for (const Plane& plane : planes) point += plane.multiplier * plane.normal;
  double change = kInfinity;
  for (int sweep = 0; sweep < kMostSweeps && change > kSettled; ++sweep) {
    change = 0;
    for (Plane& plane : planes) {
      const double step = std::max(plane.offset - plane.normal.dot(point), -plane.multiplier);
      plane.multiplier += step;
      point += step * plane.normal;
      change += std::abs(step);
    }
  }
  return point;
}

/// Planes of one bent face are taken together.
std::vector<Vector> faces_of(const std::vector<Plane>& planes) {
  std::vector<Vector> faces;
  for (const Plane& plane : planes) {
    const auto is_alike = [&](const Vector& face) { return face.dot(plane.normal) > kSameFace; };
    if (plane.multiplier > kCornerTolerance && std::none_of(faces.begin(), faces.end(), is_alike))
      faces.push_back(plane.normal);
  }
  return faces;
}

/// A plane that was found elsewhere may have no face here. Then a step out through it, and in through the
/// others, still fails.
std::optional<Vector> false_face(const Surface& surface, const Vector& corner,
                                 const std::vector<Vector>& faces) {
  constexpr double kStep = 2e-3;
  if (faces.size() < 2) return std::nullopt;
  Matrix normals(corner.size(), std::ssize(faces));
  for (Index i = 0; i < normals.cols(); ++i) normals.col(i) = faces[static_cast<size_t>(i)];
  const LeastSquares gram = least_squares(normals, corner);
  if (!gram.dependent.empty()) return std::nullopt;
  for (Index i = 0; i < normals.cols(); ++i) {
    const Vector depths =
        Vector::Constant(normals.cols(), kStep) - 2 * kStep * Vector::Unit(normals.cols(), i);
    if (surface.fails(corner + normals * (gram.unit_covariance * depths))) return normals.col(i);
  }
  return std::nullopt;
}

}  // namespace

DesignPoint find_corner(const StandardMargin& margin, const Values& inside) {
  const Surface surface(margin);
  const Vector origin = Vector::Zero(std::ssize(inside));
  const Vector anchor = to_vector(inside);
  const size_t most_rounds = 40 + 3 * inside.size();
  std::vector<Plane> planes;
  Vector nearest = anchor;
  for (size_t round = 0; round < most_rounds; ++round) {
    const Vector point = planes.empty() ? origin : nearest_behind(planes);
    if (!point.allFinite()) break;
    std::erase_if(planes, [](const Plane& plane) { return plane.multiplier == 0; });

    // A face that bends towards the origin has planes that cut off some of the region. The oldest then goes,
    // and the surface is sought on the way back to the origin.
    Vector safe = point * (1 - kCornerTolerance);
    Vector failing = anchor;
    if (surface.fails(safe)) {
      if (planes.empty()) break;
      planes.erase(planes.begin());
      failing = std::exchange(safe, origin);
    }

    const Vector met = surface.between(safe, failing);
    if (failing == anchor && !planes.empty() && (met - point).norm() < 10 * kCornerTolerance * point.norm()) {
      const std::vector<Vector> faces = faces_of(planes);
      const std::optional<Vector> absent = false_face(surface, met, faces);
      if (!absent)
        return {to_values(met), to_values(point.normalized()),  point.norm(), true,
                true,           map_to_vector(faces, to_values)};
      std::erase_if(planes, [&](const Plane& plane) { return plane.normal.dot(*absent) > kSameFace; });
      continue;
    }
    const Vector normal = surface.normal_at(met, (failing - safe).normalized());
    if (!normal.allFinite()) break;
    std::erase_if(planes, [&](const Plane& plane) { return plane.normal.dot(normal) > kSamePlane; });
    planes.push_back({normal, normal.dot(met)});
    if (met.norm() < nearest.norm()) nearest = met;
  }
  return {to_values(nearest), to_values(nearest.normalized()), nearest.norm(), true, false};
}

double corner_probability(const DesignPoint& corner) {
  // In a basis that the normals span one after another, each face bounds one more variable, given those
  // before.
  const auto count = std::ssize(corner.faces);
  Matrix factor = Matrix::Zero(count, count);
  Vector offsets(count);
  std::vector<Vector> basis;
  for (Index i = 0; i < count; ++i) {
    Vector rest = to_vector(corner.faces[static_cast<size_t>(i)]);
    offsets[i] = rest.dot(to_vector(corner.point));
    for (Index j = 0; j < i; ++j) {
      factor(i, j) = rest.dot(basis[static_cast<size_t>(j)]);
      rest -= factor(i, j) * basis[static_cast<size_t>(j)];
    }
    factor(i, i) = std::max(rest.norm(), 1e-9);
    basis.emplace_back(rest / factor(i, i));
  }

  // The points are multiples of the roots of primes.
  constexpr int kPoints = 20'000;
  double sum = 0;
  Vector drawn(count);
  for (int point = 1; point <= kPoints; ++point) {
    double product = 1;
    for (Index i = 0; i < count && product > 0; ++i) {
      const double tail = normal_cdf((factor.row(i).head(i).dot(drawn.head(i)) - offsets[i]) / factor(i, i));
      product *= tail;
      drawn[i] = -normal_quantile(
          tail * std::fmod(point * std::sqrt(boost::math::prime(static_cast<unsigned>(i))), 1));
    }
    sum += product;
  }
  return corner.beta >= 0 ? sum / kPoints : 1 - sum / kPoints;
}

}  // namespace spall
