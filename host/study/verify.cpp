#include "host/study/verify.h"

#include "host/base/parallel.h"
#include "host/base/text.h"
#include "host/numerics/curve_interpolation.h"
#include "host/numerics/special.h"
#include "host/store/format.h"

namespace spall {
namespace {

/// Paths run in single precision, and curves are often typed with six digits.
constexpr double kLeastTolerance = 1e-6;
/// With fewer failures than this, a relative error is mostly chance, and says little of the reference.
constexpr double kWellKnownFailures = 100;
/// Times that differ by less than this share are one time, but for rounding.
constexpr double kSameTime = 1e-9;

/// A time at which both curves have a figure.
struct Point {
  double time, simulated, std_error, reference;
  double own_error;  ///< of the reference
  double doubt;      ///< from interpolating it
};

bool is_weighted(const Simulation& simulation) { return simulation.curve.failures.empty(); }

/// The simulated series that the reference stands for: usually pf.
const Values& counterpart(const Simulation& simulation, const Solution& reference) {
  for (const Series& series : simulation.series) {
    if (series.channel.name == reference.estimates) return series.values;
  }
  return simulation.curve.pf;
}

/// The simulation's times within the range of the reference, which is interpolated where it must be.
std::vector<Point> common_points(const Simulation& simulation, const Solution& reference) {
  const SimulatedCurve& curve = simulation.curve;
  const Values& simulated = counterpart(simulation, reference);
  const CurveInterpolation pf(reference.time, reference.pf);
  const CurveInterpolation error(reference.time, reference.error);

  std::vector<Point> points;
  for (size_t i = 0; i < curve.time.size(); ++i) {
    const double time = curve.time[i];
    const auto next = std::lower_bound(reference.time.begin(), reference.time.end(), time * (1 - kSameTime));
    if (next == reference.time.end() || time < reference.time[0] * (1 - kSameTime)) continue;

    Point point{time, simulated[i], curve.std_error[i], 0, 0, 0};
    if (*next <= time * (1 + kSameTime)) {
      const auto same = static_cast<size_t>(next - reference.time.begin());
      point.reference = reference.pf[same];
      point.own_error = reference.error[same];
    } else {
      point.reference = pf(time);
      point.own_error = error(time);
      point.doubt = pf.doubt(time);
    }

    // With no estimate of its error, an approximation is rejected once the paths can show the difference.
    if (!std::isfinite(point.own_error) || reference.is_unsettled()) point.own_error = 0;

    // With observations, the lives that stand are a weighted sample too.
    const bool has_survivors =
        curve.step_error.empty() || (has_enough_effective_failures(1 - point.simulated, point.std_error) &&
                                     !simulation.details.facts.contains(kUntrustedFact));
    const bool trustworthy =
        !is_weighted(simulation) ||
        (has_enough_effective_failures(point.simulated, point.std_error) && has_survivors);
    if (trustworthy && !std::isnan(point.reference)) points.push_back(point);
  }
  return points;
}

/// Where the truth lies, given the simulation, but for a chance of `miss`.
Interval chance_interval(const Simulation& simulation, const Point& point, double miss) {
  const auto paths = static_cast<double>(simulation.paths());
  if (!is_weighted(simulation)) return binomial_interval(std::round(point.simulated * paths), paths, miss);
  // Sums of weights are skewed to the right, more so than counts with the same scatter.
  const double reach = -normal_quantile(miss / 2) * point.std_error;
  return {point.simulated - reach, point.simulated + reach * (1 + reach / point.simulated)};
}

/// How far a distribution function from so many samples strays, but for a chance of `miss`: the band of
/// Dvoretzky, Kiefer and Wolfowitz.
double sample_band(uint64_t samples, double miss) {
  return std::sqrt(std::log(2 / miss) / (2 * static_cast<double>(samples)));
}

/// `slack` is all that is allowed to the reference, and `chance` is the simulation's interval.
ComparedPoint judge(const Point& point, double slack, Interval chance) {
  const double difference = point.reference - point.simulated;
  const double by_chance = difference > 0 ? chance.upper - point.simulated : point.simulated - chance.lower;
  const double size = point.simulated > 0 ? point.simulated : point.reference;
  const double allowed = slack + by_chance;
  return {.time = point.time,
          .simulated = point.simulated,
          .reference = point.reference,
          .difference = difference,
          .relative_error = difference == 0 ? 0 : difference / size,
          .allowed = allowed,
          .consistent = std::abs(difference) <= allowed};
}

/// The first point at which the difference is largest against what is allowed.
const ComparedPoint& closest_call(const std::vector<ComparedPoint>& points) {
  const auto strain = [](const ComparedPoint& point) {
    return point.difference == 0 ? 0 : std::abs(point.difference) / point.allowed;
  };
  return *std::max_element(points.begin(), points.end(),
                           [&](const auto& a, const auto& b) { return strain(a) < strain(b); });
}

std::string verdict(const Check& check, const std::string& time_unit) {
  const ComparedPoint& worst = closest_call(check.points);
  const std::string times = counted(check.points.size(), "time");
  const std::string where =
      fmt::format("at {} {:g} it gives {:.4g} against the simulated {:.4g} ({:+.3g} %)", time_unit,
                  worst.time, worst.reference, worst.simulated, 100 * worst.relative_error);
  if (check.consistent) {
    return fmt::format("'{}' is consistent with the simulation at {}. The closest call: {}.", check.method,
                       times, where);
  }
  return fmt::format(
      "'{}' is NOT consistent with the simulation at {} of {}. The clearest: {}.{}", check.method,
      check.rejected_times, times, where,
      check.reference.approximate ? " It is an approximation, so the simulation need not be at fault." : "");
}

Check compare(const Result& result, const Solution& reference, std::optional<double> tolerance,
              double false_alarm) {
  const Simulation& simulation = result.simulation.value();
  if (simulation.paths() == 0) refuse("the simulation has no path yet; go on with `resume()`");
  const std::vector<Point> points = common_points(simulation, reference);
  if (points.empty()) {
    refuse("{}: has no time in common with the simulation{}", reference.method,
           is_weighted(simulation) ? " at which that has enough failures" : "");
  }

  // Share out the false alarms. A fitted curve is a sample too, and takes half of them.
  double band = 0;
  if (reference.fitted_samples > 0) {
    false_alarm /= 2;
    band = sample_band(reference.fitted_samples, false_alarm);
  }
  const double miss = false_alarm / static_cast<double>(points.size());

  // The largest errors are quoted from the times that mean something, if any do.
  const auto is_well_known = [&](const Point& point) {
    const double failures =
        std::max(point.simulated, point.reference) * static_cast<double>(simulation.paths());
    return is_weighted(simulation) || failures >= kWellKnownFailures;
  };
  const bool quote_all = std::none_of(points.begin(), points.end(), is_well_known);

  // Judge each time.
  Check check{{.method = reference.method}, reference};
  for (const Point& point : points) {
    const double own_error =
        (tolerance ? *tolerance * point.reference : point.own_error) + kLeastTolerance * point.reference;
    const ComparedPoint& judged = check.points.emplace_back(
        judge(point, own_error + point.doubt + band, chance_interval(simulation, point, miss)));
    if (!judged.consistent) ++check.rejected_times;
    if (quote_all || is_well_known(point) || !judged.consistent) {
      check.max_relative_error = std::max(check.max_relative_error, std::abs(judged.relative_error));
      if (point.reference > 0) check.tolerance = std::max(check.tolerance, own_error / point.reference);
    }
  }

  check.consistent = check.rejected_times == 0;
  check.worst_time = closest_call(check.points).time;
  check.summary = verdict(check, result.grid.unit);
  return check;
}

/// An empty name stands for the most accurate method.
std::vector<Solution> solve_references(const Result& result, const Names& methods, SolveOptions options) {
  if (methods.empty()) return {};
  const CheckedJob job = CheckedJob::from_resolved(result.job);
  return map_to_vector(methods, [&](const std::string& method) {
    options.method = method;
    return solve_job(job, options);
  });
}

}  // namespace

std::vector<Check> verify_result(const Result& result, const VerifyOptions& options) {
  SPALL_EXPECT(result.simulation.has_value() && options.false_alarm > 0);
  const Names methods = options.methods.empty() && options.curves.empty() ? Names{""} : options.methods;
  const double false_alarm =
      options.false_alarm / static_cast<double>(methods.size() + options.curves.size());

  std::vector<Check> checks;
  for (const Solution& solution : solve_references(result, methods, options.solve))
    checks.push_back(compare(result, solution, options.tolerance, false_alarm));
  for (const Solution& curve : options.curves) {
    checks.push_back(compare(result, curve, options.tolerance, false_alarm));
    checks.back().given = true;
  }
  return checks;
}

ResultFile with_analytic_curves(ResultFile file, const std::vector<Check>& checks, const OutputFile* output) {
  auto check = checks.begin();
  const auto keep_in = [&](Result& result, size_t case_number) {
    for (; check != checks.end() && check->case_number == case_number; ++check) {
      if (!check->given) result.keep(check->reference);
    }
  };
  if (file.is_sweep())
    return copy_sweep(file, output, [&](size_t i, Case& one) { keep_in(one.result, i + 1); });
  keep_in(file.root, 0);
  return file;
}

std::vector<Check> verify_cases(const ResultFile& sweep, VerifyOptions options) {
  SPALL_EXPECT(sweep.is_sweep());
  options.false_alarm /= static_cast<double>(sweep.cases->size());
  std::vector<std::vector<Check>> by_case(sweep.cases->size());
  parallel_for(by_case.size(), [&](size_t i) {
    const Result result = sweep.cases->at(i).result;
    try {
      if (result.simulation) by_case[i] = verify_result(result, options);
    } catch (const InputError& error) {
      refuse("case {}: {}", i + 1, error.what());
    }
  });

  std::vector<Check> checks;
  for (size_t i = 0; i < by_case.size(); ++i) {
    for (Check& check : by_case[i]) {
      check.case_number = i + 1;
      checks.push_back(std::move(check));
    }
  }
  return checks;
}

}  // namespace spall
