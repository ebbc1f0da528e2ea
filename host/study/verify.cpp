#include "host/study/verify.h"

#include "host/base/parallel.h"
#include "host/base/text.h"
#include "host/numerics/curve_interpolation.h"
#include "host/numerics/special.h"

namespace spall {
namespace {

/// Paths run in single precision, and curves are often typed with six digits.
constexpr double kLeastTolerance = 1e-6;
/// Weighted paths with fewer effective failures than this have no trustworthy error.
constexpr double kLeastEffective = 30;

struct Point {
  double time, simulated, std_error, reference;
  double own_error;  ///< of the reference
  double doubt;      ///< from interpolating it
};

std::vector<Point> common_points(const Simulation& simulation, const Solution& reference) {
  const SimulatedCurve& curve = simulation.curve;
  const auto series = std::find_if(simulation.series.begin(), simulation.series.end(),
                                   [&](const Series& s) { return s.channel.name == reference.estimates; });
  const Values& simulated = series == simulation.series.end() ? curve.pf : series->values;
  const CurveInterpolation pf(reference.time, reference.pf);
  const CurveInterpolation error(reference.time, reference.error);
  std::vector<Point> points;
  for (size_t i = 0; i < curve.time.size(); ++i) {
    const double time = curve.time[i];
    const auto same = std::lower_bound(reference.time.begin(), reference.time.end(), time * (1 - 1e-9));
    const auto at = static_cast<size_t>(same - reference.time.begin());
    if (same == reference.time.end() || time < reference.time[0] * (1 - 1e-9)) continue;
    const bool known = *same <= time * (1 + 1e-9);
    const Point point{time,
                      simulated[i],
                      curve.std_error[i],
                      known ? reference.pf[at] : pf(time),
                      known ? reference.error[at] : error(time),
                      known ? 0 : pf.doubt(time)};
    const bool trustworthy =
        !curve.failures.empty() ||
        (point.simulated > 0 && square(point.simulated) >= kLeastEffective * square(point.std_error));
    if (!std::isnan(point.reference) && trustworthy) points.push_back(point);
  }
  return points;
}

Interval chance_interval(const Simulation& simulation, const Point& point, double miss) {
  const auto paths = static_cast<double>(simulation.paths());
  if (!simulation.curve.failures.empty())
    return binomial_interval(std::round(point.simulated * paths), paths, miss);
  // Sums of weights are skewed to the right, more so than counts with the same scatter.
  const double reach = -normal_quantile(miss / 2) * point.std_error;
  return {point.simulated - reach, point.simulated + reach * (1 + reach / point.simulated)};
}

}  // namespace

Check compare(const Simulation& simulation, const Solution& reference, std::optional<double> tolerance,
              double false_alarm) {
  const std::vector<Point> points = common_points(simulation, reference);
  if (points.empty()) {
    refuse("{}: has no time in common with the simulation{}", reference.method,
           simulation.curve.failures.empty() ? " at which that has enough failures" : "");
  }
  // A fitted curve is a sample too: the band of Dvoretzky, Kiefer and Wolfowitz, with half the rate.
  if (reference.fitted_samples > 0) false_alarm /= 2;
  const double band =
      reference.fitted_samples > 0
          ? std::sqrt(std::log(2 / false_alarm) / (2 * static_cast<double>(reference.fitted_samples)))
          : 0;
  const auto well_known = [&](const Point& point) {
    return simulation.curve.failures.empty() ||
           std::max(point.simulated, point.reference) * static_cast<double>(simulation.paths()) >= 100;
  };
  const bool any_well_known = std::any_of(points.begin(), points.end(), well_known);

  Check check;
  check.method = reference.method;
  check.reference = reference;
  check.points = {"points",
                  "",
                  {{"time"},
                   {"simulated"},
                   {"reference"},
                   {"difference", "+.3g"},
                   {"relative_error", "+.3g"},
                   {"allowed", ".3g"},
                   {"consistent"}}};
  double worst = -1;
  for (const Point& point : points) {
    const Interval chance =
        chance_interval(simulation, point, false_alarm / static_cast<double>(points.size()));
    const double own_error =
        (tolerance ? *tolerance * point.reference : point.own_error) + kLeastTolerance * point.reference;
    const double difference = point.reference - point.simulated;
    const double allowed = own_error + point.doubt + band +
                           (difference > 0 ? chance.upper - point.simulated : point.simulated - chance.lower);
    const double relative =
        difference == 0 ? 0 : difference / (point.simulated > 0 ? point.simulated : point.reference);
    const bool consistent = std::abs(difference) <= allowed;
    check.points.rows.push_back(
        {point.time, point.simulated, point.reference, difference, relative, allowed, consistent});
    check.rejected += consistent ? 0 : 1;
    if (well_known(point) || !any_well_known || !consistent) {
      check.max_relative_error = std::max(check.max_relative_error, std::abs(relative));
      if (point.reference > 0) check.tolerance = std::max(check.tolerance, own_error / point.reference);
    }
    if (const double strain = difference == 0 ? 0 : std::abs(difference) / allowed; strain > worst) {
      worst = strain;
      check.worst_time = point.time;
    }
  }
  check.consistent = check.rejected == 0;
  return check;
}

std::vector<Check> verify(const Result& result, const VerifyOptions& options) {
  std::vector<Solution> references;
  const Names methods = options.methods.empty() && options.curves.empty() ? Names{""} : options.methods;
  if (!methods.empty()) {
    const CheckedJob job = CheckedJob::from_resolved(result.job);
    for (const auto& method : methods) {
      SolveOptions solving = options.solve;
      solving.method = method;
      references.push_back(solve(job, solving));
    }
  }
  references.insert(references.end(), options.curves.begin(), options.curves.end());
  return map_to_vector(references, [&](const Solution& reference) {
    return compare(result.simulation.value(), reference, options.tolerance,
                   options.false_alarm / static_cast<double>(references.size()));
  });
}

std::vector<std::vector<Check>> verify_cases(const ResultFile& sweep, VerifyOptions options) {
  options.false_alarm /= static_cast<double>(sweep.cases.size());
  std::vector<std::vector<Check>> checks(sweep.cases.size());
  parallel_for(checks.size(), [&](size_t i) {
    if (sweep.cases[i].result.simulation) checks[i] = verify(sweep.cases[i].result, options);
  });
  return checks;
}

std::string verdict(const Check& check, const std::string& time_unit) {
  const auto& rows = check.points.rows;
  const auto& worst =
      *std::find_if(rows.begin(), rows.end(), [&](const auto& row) { return row[0] == check.worst_time; });
  const std::string where = fmt::format("at {} {:g} it gives {:.4g} against the simulated {:.4g} ({:+.3g} %)",
                                        time_unit, check.worst_time, worst[2].get<double>(),
                                        worst[1].get<double>(), 100 * worst[4].get<double>());
  if (check.consistent)
    return fmt::format("'{}' is consistent with the simulation at {}. The closest call: {}.", check.method,
                       counted(rows.size(), "time"), where);
  return fmt::format("'{}' is NOT consistent with the simulation at {} of {}. The clearest: {}.",
                     check.method, check.rejected, counted(rows.size(), "time"), where);
}

}  // namespace spall
