#include "host/models/margin_analysis.h"

#include <numbers>

#include "host/base/log.h"
#include "host/base/parallel.h"
#include "host/base/text.h"
#include "host/job/input_tables.h"
#include "host/numerics/design_point.h"
#include "host/numerics/special.h"

namespace spall {
namespace {

const char* const kPointInTime =
    "These are point-in-time figures: the chance that the margin is negative at that time.";

/// The sampling density has no more centres than this.
constexpr size_t kMostCentres = 40;

/// Searches for design points at any time, starting from those found by a wide search at a few.
class DesignSearch {
 public:
  DesignSearch(const RandomInputs& inputs, const Margin& margin, const Values& times,
               bool between_times = false)
      : values_(inputs), margin_(margin), dimensions_(inputs.random().size()) {
    std::set<size_t, std::greater<>> chosen;
    for (const double share : {1.0, 0.75, 0.5, 0.25, 0.1, 0.03, 0.0})
      chosen.insert(static_cast<size_t>(share * static_cast<double>(times.size() - 1)));
    Values searched;
    for (const size_t index : chosen) searched.push_back(times[index]);
    if (between_times) add_worse_times(searched);
    std::vector<std::vector<DesignPoint>> found(searched.size());
    parallel_for(searched.size(), [&](size_t i) {
      found[i] = find_design_points(at(searched[i]), dimensions_, axis_starts(dimensions_));
    });
    for (const auto& designs : found) {
      for (const auto& design : designs) {
        if (design.beta < std::abs(designs[0].beta) + 2)
          add_centre(design.beta > 0 ? failing_ : safe_, design.point);
      }
    }
  }

  StandardMargin at(double time) const {
    return [this, time](const Values& independent) { return margin_(values_(independent), time); };
  }

  std::vector<DesignPoint> points_at(double time) const {
    std::vector<Values> starts = failing_;
    starts.insert(starts.end(), safe_.begin(), safe_.end());
    std::vector<DesignPoint> designs = find_design_points(at(time), dimensions_, starts);
    if (!designs.empty()) return designs;
    const DesignPoint far = find_far_design_point(at(time), dimensions_);
    return far.on_surface ? std::vector{far} : designs;
  }

  /// The margin at time 0, if no input moves it then, as when all that is random acts with time.
  std::optional<double> fixed_margin_at_start() const {
    constexpr double kFarOut = 8;
    const StandardMargin margin = at(0);
    std::vector<Values> probes{Values(dimensions_, kFarOut), Values(dimensions_, -kFarOut)};
    for (size_t i = 0; i < 2 * dimensions_; ++i)
      probes.emplace_back(dimensions_)[i / 2] = i % 2 == 0 ? kFarOut : -kFarOut;
    const double at_origin = margin(Values(dimensions_));
    const auto leaves_it = [&](const Values& probe) { return margin(probe) == at_origin; };
    return std::all_of(probes.begin(), probes.end(), leaves_it) ? std::optional(at_origin) : std::nullopt;
  }

  const std::vector<Values>& failing() const { return failing_; }

 private:
  /// For a point far out along each axis, adds the worst time of a fine scan if that is worse than those in
  /// hand. The first time in hand is the horizon.
  void add_worse_times(Values& times) const {
    constexpr double kFarOut = 5;
    constexpr int kScanned = 1000;
    constexpr size_t kMostTimes = 20;
    for (size_t i = 0; i < 2 * dimensions_ && times.size() < kMostTimes; ++i) {
      Values point(dimensions_);
      point[i / 2] = i % 2 == 0 ? kFarOut : -kFarOut;
      const Values values = values_(point);
      double least = kInfinity;
      for (const double time : times) least = std::min(least, margin_(values, time));

      // Steps of the golden ratio fall in with no period.
      std::optional<double> worst;
      for (int k = 1; k <= kScanned; ++k) {
        const double time = times.front() * std::fmod(k * std::numbers::phi, 1);
        if (const double margin = margin_(values, time); margin < least)
          std::tie(least, worst) = std::pair(margin, time);
      }
      if (worst) times.push_back(*worst);
    }
  }

  InputTables values_;
  const Margin& margin_;
  size_t dimensions_;
  std::vector<Values> failing_, safe_;  ///< by what lies beyond them, seen from the origin
};

Table design_table(const RandomInputs& inputs, const Values& times, const std::vector<DesignPoint>& designs) {
  Table points{"design_points",
               "Design points, and each input's share of the variance",
               {{"time"}, {"converged"}, {"input"}, {"value"}, {"importance", ".3f"}}};
  for (size_t i = 0; i < times.size(); ++i) {
    if (!designs[i].on_surface) continue;
    const Values values = inputs.values(designs[i].point);
    // The direction in the space of the correlated scores, so that the order of inputs does not matter.
    Values shares = designs[i].direction;
    for (size_t row = shares.size(); row-- > 0;) {
      for (size_t later = row + 1; later < shares.size(); ++later)
        shares[row] -= inputs.cholesky(later, row) * shares[later];
      shares[row] = inputs.cholesky(row, row) > 0 ? shares[row] / inputs.cholesky(row, row) : 0;
    }
    const double total = std::inner_product(shares.begin(), shares.end(), shares.begin(), 0.0);
    for (const Input input : inputs.random()) {
      points.rows.push_back({times[i], designs[i].converged, inputs.key(input), values[input.index],
                             square(shares[inputs.row(input)]) / total});
    }
  }
  return points;
}

}  // namespace

void add_centre(std::vector<Values>& centres, const Values& point) {
  const auto near = [&](const Values& other) {
    return std::inner_product(point.begin(), point.end(), other.begin(), 0.0, std::plus<>(),
                              [](double a, double b) { return square(a - b); }) < 0.25;
  };
  if (centres.size() < kMostCentres && std::none_of(centres.begin(), centres.end(), near))
    centres.push_back(point);
}

std::string obstacle_of_laws(const RandomInputs& inputs) {
  for (const Input input : inputs.random()) {
    if (inputs[input].family() == Distribution::Family::empirical)
      return fmt::format("it needs smooth laws, and '{}' is empirical", inputs.key(input));
  }
  return "";
}

Values input_means(const RandomInputs& inputs) {
  Values means;
  for (size_t i = 0; i < inputs.size(); ++i) {
    if (std::isinf(inputs[{i}].sd()))
      refuse("'fosm' does not apply: '{}' has an infinite variance", inputs.key({i}));
    means.push_back(inputs[{i}].mean());
  }
  return means;
}

Values first_order_variances(const RandomInputs& inputs, const std::function<Values(const Values&)>& f) {
  constexpr double kStep = 1e-4;
  const Values means = input_means(inputs);
  const std::vector<Values> slopes = map_to_vector(inputs.random(), [&](Input input) {  // per sd
    Values moved = means;
    const double step = kStep * inputs[input].sd();
    moved[input.index] += step;
    Values slope = f(moved);
    moved[input.index] -= 2 * step;
    const Values below = f(moved);
    for (size_t i = 0; i < slope.size(); ++i) slope[i] = (slope[i] - below[i]) / (2 * kStep);
    return slope;
  });
  Values variances(f(means).size());
  for (size_t a = 0; a < slopes.size(); ++a) {
    for (size_t b = 0; b < slopes.size(); ++b) {
      for (size_t i = 0; i < variances.size(); ++i)
        variances[i] += inputs.correlation(a, b) * slopes[a][i] * slopes[b][i];
    }
  }
  return variances;
}

Solution solution_from_moments(const Values& times, const Values& means, const Values& variances) {
  Values sds;
  Values betas;
  for (size_t i = 0; i < times.size(); ++i) {
    if (!std::isfinite(means[i]) || !std::isfinite(variances[i])) {
      refuse(
          "'fosm' does not apply: at time {} the margin is not a finite number near the means of the inputs",
          times[i]);
    }
    sds.push_back(std::sqrt(std::max(variances[i], 0.0)));
    betas.push_back(sds[i] > 0 ? means[i] / sds[i] : (means[i] > 0 ? kInfinity : -kInfinity));
  }
  Solution solution(times, map_to_vector(betas, [](double beta) { return normal_cdf(-beta); }));
  solution.beta = betas;
  Table& moments = solution.details.tables.emplace_back(Table{"margin", "Moments of the margin", {}});
  moments.add_column({"time"}, times);
  moments.add_column({"mean"}, means);
  moments.add_column({"sd"}, sds);
  solution.kind = CurveKind::point_in_time;
  solution.details.remarks.emplace_back(kPointInTime);
  solution.mark_approximate(
      "FOSM is an approximation, which takes the margin to be normal. Its error is not known.");
  return solution;
}

namespace {

/// A second design point that adds more than this share is worth a warning.
constexpr double kNotableRival = 0.05;

Solution solve_fosm(const RandomInputs& inputs, const Margin& margin, const Values& times) {
  const auto margins = [&](const Values& values) {
    return map_to_vector(times, [&](double time) { return margin(values, time); });
  };
  return solution_from_moments(times, margins(input_means(inputs)), first_order_variances(inputs, margins));
}

struct FormPoint {
  DesignPoint nearest;
  double pf = kUndefined;
  bool sound = false;
  double rival_share = 0;  ///< of the second design point, against the first
};

FormPoint form_at(const DesignSearch& search, double time, bool second_order) {
  const std::vector<DesignPoint> designs = search.points_at(time);
  if (designs.empty()) {
    const std::optional<double> fixed = time == 0 ? search.fixed_margin_at_start() : std::nullopt;
    return fixed ? FormPoint{{}, *fixed > 0 ? 0.0 : 1.0, true} : FormPoint{};
  }

  FormPoint point{designs[0], normal_cdf(-designs[0].beta)};
  const double far_side = normal_cdf(-std::abs(designs[0].beta));
  if (designs.size() > 1 && far_side > 0)
    point.rival_share = normal_cdf(-std::abs(designs[1].beta)) / far_side;
  if (second_order && far_side > 0)
    point.pf =
        point.nearest.converged ? second_order_probability(search.at(time), point.nearest) : kUndefined;
  point.sound = point.nearest.converged && !std::isnan(point.pf);
  return point;
}

Solution solve_form(const RandomInputs& inputs, const Margin& margin, const Values& times,
                    bool second_order) {
  const DesignSearch search(inputs, margin, times);
  std::vector<FormPoint> points(times.size());
  parallel_for(times.size(), [&](size_t i) { points[i] = form_at(search, times[i], second_order); });

  Solution solution(times, map_to_vector(points, &FormPoint::pf));
  solution.kind = CurveKind::point_in_time;
  solution.details = {
      {}, {design_table(inputs, times, map_to_vector(points, &FormPoint::nearest))}, {kPointInTime}};
  solution.mark_approximate(
      fmt::format("{} is an approximation, which takes the limit state to be {}. Its error is not known, and "
                  "can be a factor "
                  "of several.",
                  second_order ? "SORM" : "FORM", second_order ? "a paraboloid" : "a plane"));

  // The distance is the index, and still tells where pf is 0 or 1 in a double.
  Names doubtful;
  for (size_t i = 0; i < times.size(); ++i) {
    const DesignPoint& nearest = points[i].nearest;
    if (nearest.on_surface && (!second_order || std::isinf(solution.beta[i])))
      solution.beta[i] = nearest.beta;
    if (points[i].sound) continue;
    solution.error[i] = kInfinity;
    doubtful.push_back(fmt::format("{}", times[i]));
  }

  solution.details.facts = {{"converged", doubtful.empty()}};
  if (!doubtful.empty()) {
    solution.details.warnings.push_back(message(
        "the search for the design point has not converged, or the surface is not smooth there, at time {}; "
        "use `run()` for those",
        first_few(doubtful)));
  }
  if (std::any_of(points.begin(), points.end(),
                  [](const FormPoint& at) { return at.rival_share > kNotableRival; })) {
    solution.details.warnings.push_back(message(
        "there is more than one design point, and only the nearest is counted; `run(method=importance)` "
        "counts all"));
  }
  return solution;
}

}  // namespace

Solution solve_margin(const std::string& method, const RandomInputs& inputs, const Margin& margin,
                      const Values& times) {
  return method == "fosm" ? solve_fosm(inputs, margin, times)
                          : solve_form(inputs, margin, times, method == "sorm");
}

double solve_margin_at_start(const std::string& method, const RandomInputs& inputs, const Margin& margin) {
  try {
    const Solution solution = solve_margin(method, inputs, margin, {0});
    return std::isinf(solution.error[0]) ? kUndefined : solution.pf[0];
  } catch (const InputError&) {  // the margin may hold log(t)
    return kUndefined;
  }
}

std::vector<Values> importance_centres(const RandomInputs& inputs, const Margin& margin, const Values& times,
                                       bool between_times) {
  const DesignSearch search(inputs, margin, times, between_times);
  const Values origin(inputs.random().size());
  std::vector<Values> centres = search.failing();
  if (centres.size() == kMostCentres)
    warn(
        "importance sampling follows only {} design points, and this margin has as many or more, so pf may "
        "be too low",
        kMostCentres);
  if (search.at(times.back())(origin) <= 0) {
    centres.insert(centres.begin(), origin);
  } else if (centres.empty()) {
    warn("no design point was found, so importance sampling draws from the inputs' own laws");
    centres.push_back(origin);
  }
  return centres;
}

}  // namespace spall
