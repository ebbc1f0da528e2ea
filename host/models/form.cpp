#include "host/models/form.h"

#include "host/base/parallel.h"
#include "host/base/text.h"
#include "host/numerics/corner.h"
#include "host/numerics/special.h"

namespace spall {
namespace {

/// Further design points that add more than this share are worth a warning,
constexpr double kNotableRival = 0.05;
/// and one that adds less than this is not listed.
constexpr double kLeastListedRival = 1e-4;

struct FormPoint {
  std::vector<DesignPoint> designs = {};  ///< the nearest first
  double pf = kUndefined;
  bool sound = false;
  double rival_share = 0;  ///< of the others, against the nearest

  bool is_at_corner() const { return sound && !designs.empty() && designs[0].is_corner(); }
};

FormPoint form_at(const DesignFinder& search, size_t dimensions, double time, bool second_order) {
  const std::vector<DesignPoint> designs = search.points_at(time);
  if (designs.empty()) {
    const std::optional<double> fixed = time == 0 ? search.fixed_margin_at_start(dimensions) : std::nullopt;
    return fixed ? FormPoint{{}, *fixed > 0 ? 0.0 : 1.0, true} : FormPoint{};
  }

  const double bend_step = search.is_sparing() ? kRoughBendStep : kBendStep;
  const DesignPoint& nearest = designs[0];
  FormPoint point{{nearest}, normal_cdf(-nearest.beta)};
  const double far_side = normal_cdf(-std::abs(nearest.beta));
  if (second_order && far_side > 0) {
    point.pf = kUndefined;
    if (nearest.converged)
      point.pf = nearest.has_faces() ? corner_probability(nearest)
                                     : second_order_probability(search.at(time), nearest, bend_step);
  }
  point.sound = nearest.converged && !std::isnan(point.pf);

  // A corner can hold far less than its distance suggests.
  const double counted =
      point.sound ? std::min(far_side, nearest.beta > 0 ? point.pf : 1 - point.pf) : far_side;
  for (size_t i = 1; i < designs.size() && counted > 0; ++i) {
    const double share = normal_cdf(-std::abs(designs[i].beta)) / counted;
    point.rival_share += share;
    if (share > kLeastListedRival && designs[i].converged &&
        (search.is_sparing() || is_local_minimum(search.at(time), designs[i])))
      point.designs.push_back(designs[i]);
  }
  return point;
}

/// Of the variance, by row. The direction is in the space of the correlated scores, so that the order of
/// inputs does not matter.
Values shares_at(const RandomInputs& inputs, const DesignPoint& design) {
  Values shares = design.direction;
  for (size_t row = shares.size(); row-- > 0;) {
    for (size_t later = row + 1; later < shares.size(); ++later)
      shares[row] -= inputs.cholesky(later, row) * shares[later];
    shares[row] = inputs.cholesky(row, row) > 0 ? shares[row] / inputs.cholesky(row, row) : 0;
  }
  const double total = std::inner_product(shares.begin(), shares.end(), shares.begin(), 0.0);
  return map_to_vector(shares, [&](double share) { return square(share) / total; });
}

Table design_table(const RandomInputs& inputs, const Values& times, const std::vector<FormPoint>& points) {
  Table table{
      "design_points",
      "Design points, the nearest first, and each input's share of the variance",
      {{"time"}, {"converged"}, {"input"}, {"value"}, {"importance", ".3f"}, {"point"}, {"beta", ".3f"}}};
  for (size_t i = 0; i < times.size(); ++i) {
    size_t number = 0;
    for (const DesignPoint& design : points[i].designs) {
      ++number;
      const Values values = inputs.values(design.point);
      const Values shares = shares_at(inputs, design);
      for (const Input input : inputs.random()) {
        table.rows.push_back({times[i], design.converged, inputs.key(input), values[input.index],
                              shares[inputs.row(input)], number, design.beta});
      }
    }
  }
  return table;
}

Names warnings_of(const Values& times, const std::vector<FormPoint>& points, bool second_order,
                  bool can_simulate) {
  Names doubtful;
  Names at_corners;
  bool has_rivals = false;
  for (size_t i = 0; i < times.size(); ++i) {
    const FormPoint& point = points[i];
    if (!point.sound) doubtful.push_back(fmt::format("{}", times[i]));
    if (point.is_at_corner()) at_corners.push_back(fmt::format("{}", times[i]));
    has_rivals = has_rivals || point.rival_share > kNotableRival;
  }

  Names warnings;
  if (!doubtful.empty()) {
    warnings.push_back(message(
        "the search for the design point has not converged, or the surface is not smooth there, at time {}; "
        "use {} for those",
        first_few(doubtful), can_simulate ? message("`run()`") : message("`method=kriging`")));
  }
  if (!at_corners.empty() && !second_order) {
    warnings.push_back(message(
        "the design point is at a corner at time {}, where one plane can put pf out by a large factor; "
        "`method=sorm` takes a plane for each face",
        first_few(at_corners)));
  }
  if (has_rivals) {
    warnings.push_back(
        message("there is more than one design point, and only the nearest is counted; {} counts all",
                can_simulate ? message("`run(method=importance)`") : message("`method=kriging`")));
  }
  return warnings;
}

}  // namespace

Solution solve_form(const RandomInputs& inputs, const DesignFinder& search, const Values& times,
                    bool second_order) {
  std::vector<FormPoint> points(times.size());
  const auto solve_at = [&](size_t i) {
    points[i] = form_at(search, inputs.random().size(), times[i], second_order);
  };
  if (search.is_sparing()) {
    for (size_t i = 0; i < times.size(); ++i) solve_at(i);
  } else {
    parallel_for(times.size(), solve_at);
  }

  Solution solution(times, map_to_vector(points, &FormPoint::pf));
  solution.kind = CurveKind::point_in_time;
  const bool converged = std::all_of(points.begin(), points.end(), std::mem_fn(&FormPoint::sound));
  solution.details = {{{"converged", converged}},
                      {design_table(inputs, times, points)},
                      {kPointInTime},
                      warnings_of(times, points, second_order, !search.is_sparing())};
  solution.mark_approximate(fmt::format(
      "{} is an approximation, which takes the limit state to be {}. Its error is not known, and "
      "can be a factor of several.",
      second_order ? "SORM" : "FORM", second_order ? "a paraboloid, or at a corner planes" : "a plane"));

  // The distance is the index, and still tells where pf is 0 or 1 in a double.
  for (size_t i = 0; i < times.size(); ++i) {
    if (!points[i].designs.empty() && (!second_order || std::isinf(solution.beta[i])))
      solution.beta[i] = points[i].designs[0].beta;
    if (!points[i].sound || (points[i].is_at_corner() && !second_order)) solution.error[i] = kInfinity;
  }
  return solution;
}

}  // namespace spall
