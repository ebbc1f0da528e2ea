#include "host/fit/cracks/crack_growth.h"

#include "host/base/log.h"
#include "host/base/text.h"
#include "host/base/units.h"
#include "host/fit/checks.h"
#include "host/numerics/linear_algebra.h"
#include "host/numerics/special.h"

namespace spall {
namespace {

/// Whether reading i follows `count` others with none missing.
bool has_history(const UnitRecord& unit, size_t i, size_t count, double spacing) {
  return i >= count &&
         unit.readings[i].time - unit.readings[i - count].time < (static_cast<double>(count) + 0.5) * spacing;
}

struct Lagged {
  /// Takes the readings that have `depth` before them, so that orders up to it can be compared.
  Lagged(const Records& records, size_t order, size_t depth, double spacing) : lags(order) {
    for (const UnitRecord& unit : records.units) {
      for (size_t i = 0; i < unit.readings.size(); ++i) {
        if (!has_history(unit, i, depth, spacing)) continue;
        widths.push_back(unit.readings[i].value);
        places.emplace_back(&unit - records.units.data(), i);
        for (size_t lag = 0; lag < order; ++lag) lags[lag].push_back(unit.readings[i - 1 - lag].value);
      }
    }
  }

  Regression fit() const {
    Names names;
    for (size_t lag = 0; lag < lags.size(); ++lag) names.push_back(fmt::format("coefficients.{}", lag));
    return regress(widths, lags, names);
  }

  Values widths;
  std::vector<Values> lags;
  std::vector<std::pair<size_t, size_t>> places;  ///< of each width: its unit, and its reading in that
};

/// A wrong width spoils its own residual and the next, so the one before an outlier is suspect too.
std::vector<Suspect> suspect_widths(const Records& records, const Lagged& lagged, const Values& probabilities,
                                    double spacing) {
  std::set<std::pair<size_t, size_t>> places;
  for (const size_t i : outlying(probabilities))
    places.insert({lagged.places[i], {lagged.places[i].first, lagged.places[i].second - 1}});
  std::erase_if(
      places, [&](const auto& place) { return records.units[place.first].readings[place.second].line == 0; });
  return map_to_vector(places, [&](const std::pair<size_t, size_t>& place) {
    const UnitRecord& unit = records.units[place.first];
    const auto refit = [&records, place, spacing, order = lagged.lags.size()] {
      Records fewer = records;
      std::vector<Reading>& readings = fewer.units[place.first].readings;
      readings.erase(readings.begin() + static_cast<std::ptrdiff_t>(place.second));
      const Lagged rest(fewer, order, order, spacing);
      return rest.widths.size() < order + 2 ? Fit() : noise_fit(rest.fit(), "noise_mm");
    };
    const Reading& reading = unit.readings[place.second];
    return Suspect{reading.line, fmt::format("the width {:g} of crack {}", reading.value, excerpt(unit.name)),
                   refit};
  });
}

size_t choose_order(const Records& records, double spacing, Details& details) {
  // An order is a candidate while it leaves four readings for each of its parameters.
  size_t deepest = 1;
  while (deepest < 5 && Lagged(records, 0, deepest + 1, spacing).widths.size() >= 4 * (deepest + 3))
    ++deepest;
  Table table{"orders",
              "Orders, compared on the same readings",
              {{"order"}, {"log_likelihood", ".3f"}, {"aic", ".2f"}}};
  size_t best = 1;
  double least = kInfinity;
  for (size_t order = 1; order <= deepest; ++order) {
    const double log_likelihood = Lagged(records, order, deepest, spacing).fit().log_likelihood;
    const double aic = 2 * static_cast<double>(order + 2) - 2 * log_likelihood;
    table.rows.push_back({order, log_likelihood, aic});
    if (aic < least) std::tie(least, best) = std::pair(aic, order);
  }
  details.tables.push_back(table);
  return best;
}

/// The largest root of the recurrence, as the growth per step of a high power of its matrix.
double spectral_radius(const Values& coefficients) {
  const Index order = std::ssize(coefficients);
  Matrix power = Matrix::Zero(order, order);
  power.row(0) = to_vector(coefficients);
  power.bottomLeftCorner(order - 1, order - 1).setIdentity();
  double log_radius = 0;
  for (int squarings = 0; squarings < 40 && power.norm() > 0; ++squarings) {
    log_radius += std::ldexp(std::log(power.norm()), -squarings);
    power.normalize();
    power = (power * power).eval();
  }
  return power.norm() > 0 ? std::exp(log_radius) : 0;
}

/// That of the crack that is widest now, the latest first.
std::pair<std::string, Values> latest_widths(const Records& records, size_t order, double spacing) {
  const UnitRecord* widest = nullptr;
  for (const UnitRecord& unit : records.units) {
    if (!has_history(unit, unit.readings.size() - 1, order - 1, spacing)) continue;
    if (widest == nullptr || unit.readings.back().value > widest->readings.back().value) widest = &unit;
  }
  if (widest == nullptr) return {};
  Values widths;
  for (size_t lag = 0; lag < order; ++lag)
    widths.push_back(widest->readings[widest->readings.size() - 1 - lag].value);
  return {widest->name, widths};
}

Chart growth_chart(const Records& records, const Values& x, double spacing) {
  Chart chart{"Widths, and the fit one step ahead", {time_label(records.time_unit)}, {"Crack width (mm)"}};
  for (size_t u = 0; u < std::min<size_t>(records.units.size(), 6); ++u) {
    const UnitRecord& unit = records.units[u];
    Layer line{Layer::Kind::line, "", {}, {}, static_cast<int>(u)};
    for (size_t i = 0; i < unit.readings.size(); ++i) {
      if (!has_history(unit, i, x.size() - 1, spacing)) continue;
      line.x.push_back(unit.readings[i].time);
      line.y.push_back(x[0]);
      for (size_t lag = 1; lag < x.size(); ++lag) line.y.back() += x[lag] * unit.readings[i - lag].value;
    }
    chart.layers.push_back(line);
    chart.layers.push_back({Layer::Kind::points, unit.name, map_to_vector(unit.readings, &Reading::time),
                            map_to_vector(unit.readings, &Reading::value), line.colour});
  }
  return chart;
}

void convert_to_millimetres(Records& records) {
  const std::string unit = records.source.unit_of("value");
  const double size = millimetres_in(unit).value_or(1);
  if (size == 1) return;
  note("{}: the widths are converted from {} to mm, which the model takes", records.file, unit);
  for (UnitRecord& crack : records.units) {
    for (Reading& reading : crack.readings) reading.value = tidy(reading.value * size);
  }
}

}  // namespace

Fit fit_crack_growth(Records records, size_t order) {
  convert_to_millimetres(records);
  const double spacing = common_spacing(records, true, "an autoregression");
  Fit fit;
  if (order == 0) order = choose_order(records, spacing, fit.details);
  const Lagged lagged(records, order, order, spacing);
  if (lagged.widths.size() < order + 2) {
    refuse(
        "{}: too few readings: order {} needs {} that each follow {} others without a gap, and there are {}",
        records.file, order, order + 2, order, lagged.widths.size());
  }
  const Regression regression = lagged.fit();
  if (!regression.dependent.empty()) {
    refuse("{}: the widths are {}, so an autoregression of order {} is not identified", records.file,
           order == 1 ? "constant" : "constant or too regular", order);
  }

  const Values x = map_to_vector(regression.coefficients, &Parameter::value);
  const Values coefficients(x.begin() + 1, x.end());
  fit.title = fmt::format("Autoregression of order {}", order);
  fit.parameters = regression.coefficients;
  fit.parameters[0].name = "intercept_mm";
  const auto freedom = static_cast<double>(lagged.widths.size() - order - 1);
  Parameter& noise = fit.parameters.emplace_back(Parameter{"noise_mm", regression.noise});
  noise.std_error = noise.value / std::sqrt(2 * freedom);
  noise.lower = noise.value * std::sqrt(freedom / 2 / gamma_p_inverse(freedom / 2, 0.975));
  noise.upper = noise.value * std::sqrt(freedom / 2 / gamma_p_inverse(freedom / 2, 0.025));
  fit.log_likelihood = regression.log_likelihood;
  fit.free_parameters = order + 2;
  fit.observations = lagged.widths.size();
  fit.converged = true;
  fit.source = records.source;
  const Values probabilities = map_to_vector(
      regression.residuals, [&](double residual) { return normal_cdf(residual / regression.noise); });
  judge_goodness(fit, probabilities);
  judge_influence(fit.details.warnings, fit, records.file,
                  suspect_widths(records, lagged, probabilities, spacing), kLeastChangeOfNoise);
  const double radius = spectral_radius(coefficients);
  fit.details.facts = {{"order", order}, {"step", spacing}, {"largest_root", radius}};
  if (radius > 1 + 1e-6) {
    fit.details.warnings.push_back(
        fmt::format("the fit is explosive: its largest root is {:.4f}, so widths double every {:.3g} steps "
                    "without limit; do not trust it far past the data",
                    radius, std::log(2) / std::log(radius)));
  }
  fit.charts = {growth_chart(records, x, spacing)};
  fit.job = {"crack-repair", "crack.limit_mm", records.time_unit, spacing,
             [x, coefficients, sd = regression.noise,
              latest = latest_widths(records, order, spacing)](Document& job) {
               if (latest.second.empty())
                 refuse("`job_out`: no crack ends in {} readings without a gap, to serve as the history",
                        coefficients.size());
               if (job.find("limit_state") == nullptr) job.set("limit_state", "crack-width", "");
               job.set("crack.intercept_mm", x[0], "");
               job.set("crack.coefficients", coefficients, "");
               job.set("crack.noise_mm", sd, "");
               job.set("crack.history_mm", latest.second, "");
               note("the job starts from the latest widths of crack {}, the widest", excerpt(latest.first));
             }};
  return fit;
}

}  // namespace spall
