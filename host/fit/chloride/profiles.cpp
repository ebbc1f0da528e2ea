#include "host/fit/chloride/profiles.h"

#include <numbers>

#include "host/base/log.h"
#include "host/base/parallel.h"
#include "host/base/text.h"
#include "host/base/units.h"
#include "host/models/chloride/laws.h"
#include "host/numerics/calculus.h"
#include "host/numerics/special.h"

namespace spall {
namespace {

constexpr double kMm2YearPerM2S = 1e6 * kDaysPerYear * kSecondsPerDay;

/// `x` is the surface content and the coefficient in m2/s.
double profile_at(const Core& core, std::span<const double> x, double initial, double depth) {
  const double length = 2 * std::sqrt(x[1] * kMm2YearPerM2S * core.age_years);
  return initial + (x[0] - initial) * ingress_share(depth, length);
}

double residual_sum(const Core& core, std::span<const double> x, double initial) {
  double sum = 0;
  for (size_t i = 0; i < core.content.size(); ++i)
    sum += square(core.content[i] - profile_at(core, x, initial, core.depth_mm[i]));
  return sum;
}

struct CoreFit {
  std::string problem;  ///< why there is no fit
  Maximum maximum;
  double residual_sum = kUndefined, r_squared = kUndefined;
};

/// Given the coefficient, the surface content is a linear fit.
Values with_best_surface(const Core& core, double diffusion, double initial) {
  double cross = 0;
  double own = 1e-300;
  for (size_t i = 0; i < core.content.size(); ++i) {
    const double share = profile_at(core, std::array{1.0, diffusion}, 0, core.depth_mm[i]);
    cross += share * (core.content[i] - initial);
    own += share * share;
  }
  return {initial + cross / own, diffusion};
}

CoreFit fit_core(const Core& core, double initial) {
  const auto count = static_cast<double>(core.content.size());
  const size_t depths = std::set(core.depth_mm.begin(), core.depth_mm.end()).size();
  if (count < 3 || depths < 2) return {fmt::format("too few slices: {}, where 3 are needed", depths), {}};
  if (*std::max_element(core.content.begin(), core.content.end()) <= initial)
    return {"no chloride above the initial content", {}};

  // Diffusion lengths from a third of the first depth to 50 times the last.
  const auto diffusion_of = [&](double log_length) {
    return square(std::exp(log_length) / 2) / (kMm2YearPerM2S * core.age_years);
  };
  const double first = *std::upper_bound(core.depth_mm.begin(), core.depth_mm.end(), 0.0);
  const Values lengths = evenly_spaced(std::log(first / 3), std::log(50 * core.depth_mm.back()), 100);
  const auto misfit = [&](double log_length) {
    return residual_sum(core, with_best_surface(core, diffusion_of(log_length), initial), initial);
  };
  const Values sums = map_to_vector(lengths, misfit);
  const auto best = static_cast<size_t>(std::min_element(sums.begin(), sums.end()) - sums.begin());
  if (best + 1 == sums.size()) return {"the content does not fall with depth", {}};
  if (sums[0] <= sums[best] * (1 + 1e-6)) return {"the chloride has not passed the first slice", {}};
  const double length = find_root([&](double at) { return misfit(at + 1e-6) - misfit(at - 1e-6); },
                                  lengths[best - 1], lengths[best + 1], 1e-10);
  const Values x = with_best_surface(core, diffusion_of(length), initial);
  if (x[0] <= initial) return {"the content does not fall with depth", {}};

  CoreFit fit{"", {}, std::max(misfit(length), square(1e-7 * x[0]))};
  const double variance = fit.residual_sum / (count - 2);
  fit.maximum = maximise({{{"surface", x[0]}, {"diffusion_m2_s", x[1]}},
                          [&](std::span<const double> moved, double*) {
                            return -residual_sum(core, moved, initial) / (2 * variance);
                          },
                          false,
                          count - 2});
  if (!fit.maximum.converged || !fit.maximum.identified)
    return {"the profile does not fix the two parameters", {}};
  fit.maximum.log_likelihood = -count / 2 * (std::log(2 * std::numbers::pi * fit.residual_sum / count) + 1);
  const double mean = std::accumulate(core.content.begin(), core.content.end(), 0.0) / count;
  fit.r_squared =
      1 - fit.residual_sum / std::accumulate(core.content.begin(), core.content.end(), 0.0,
                                             [&](double sum, double c) { return sum + square(c - mean); });
  return fit;
}

/// The mean and the coefficient of variation of a lognormal law for the values.
std::array<Parameter, 2> lognormal_scatter(const std::string& name, const Values& values) {
  const Regression logs =
      regress(map_to_vector(values, [](double value) { return std::log(value); }), {}, {});
  const auto count = static_cast<double>(values.size());
  const double variance = square(logs.noise);
  Parameter mean{name, std::exp(logs.coefficients[0].value + variance / 2)};
  Parameter cov{name + ".cov", std::sqrt(std::expm1(variance))};
  mean.set_error(std::sqrt(variance / count + square(variance) / (2 * (count - 1))), count - 1);
  cov.set_error(variance / -std::expm1(-variance) / std::sqrt(2 * (count - 1)), count - 1);
  return {mean, cov};
}

void write_chloride(Document& job, const std::vector<Parameter>& parameters, double age_years,
                    const ChlorideOptions& options) {
  const Json* law = job.find("chloride.diffusion_law");
  const bool integrated =
      law != nullptr && law->is_string() && lowercase(law->get<std::string>()) == "integrated";
  const size_t stride = parameters.size() / 2;
  for (size_t k = 0; k < 2; ++k) {
    const double value =
        parameters[k * stride].value * (k == 1 && integrated ? 1 - options.ageing.value_or(0) : 1);
    job.set(
        "chloride." + parameters[k * stride].name,
        stride == 1
            ? Json(value)
            : Json{{"distribution", "lognormal"}, {"mean", value}, {"cov", parameters[k * stride + 1].value}},
        "");
  }
  // The coefficient is the apparent one at the cores' age, not that of a 28-day test.
  job.set("chloride.reference_age_days", tidy(age_years * kDaysPerYear), "");
  if (options.initial > 0) job.set("chloride.initial", options.initial, "");
  for (const std::string key : {"chloride.temperature_k", "chloride.convection_mm"}) {
    if (job.find(key) != nullptr)
      warn("the job has {}, whose effect the cores already show; it may be counted twice", key);
  }
}

void add_profile(Chart& chart, const Core& core, const Values& x, double initial) {
  const auto colour = static_cast<int>(chart.layers.size() / 2);
  const Values depths = evenly_spaced(0, core.depth_mm.back(), 60);
  chart.layers.push_back(
      {Layer::Kind::line, "", depths,
       map_to_vector(depths, [&](double depth) { return profile_at(core, x, initial, depth); }), colour});
  chart.layers.push_back({Layer::Kind::points, "core " + core.name, core.depth_mm, core.content, colour});
}

double median_age(const Cores& cores, const std::vector<CoreFit>& fits) {
  Values ages;
  for (size_t i = 0; i < fits.size(); ++i) {
    if (fits[i].problem.empty()) ages.push_back(cores.cores[i].age_years);
  }
  if (ages.empty())
    refuse("{}: no core can be fitted; core {}: {}", cores.file, excerpt(cores.cores[0].name),
           fits[0].problem);
  std::sort(ages.begin(), ages.end());
  return ages[ages.size() / 2];
}

}  // namespace

std::optional<double> ageing_of(const JobRequest& job) {
  for (const std::string key : {"ageing", "water_cement"}) {
    const std::optional<Json> given = job.find("chloride." + key);
    if (!given) continue;
    Document document(job.base ? job.base->name() : message("`settings`"), {{"chloride", {{key, *given}}}});
    return read_ageing_law(Section(document, "chloride"), key).mean();
  }
  return std::nullopt;
}

Fit fit_chloride(const Cores& cores, const ChlorideOptions& options) {
  std::vector<CoreFit> fits(cores.cores.size());
  parallel_for(fits.size(), [&](size_t i) { fits[i] = fit_core(cores.cores[i], options.initial); });
  const double age = median_age(cores, fits);

  Fit fit("Chloride profiles", {{}, {}, 0, true, true, {}}, 0);
  Table table{"cores",
              "Each core, at its own age",
              {{"core"},
               {"age_years"},
               {"slices"},
               {"surface", ".4g"},
               {"surface_std_error", ".2g"},
               {"diffusion_m2_s", ".4g"},
               {"diffusion_std_error", ".2g"},
               {"r_squared", ".3f"},
               {"status"}}};
  Chart profiles{"Profiles and their fits", {"Depth (mm)"}, {cores.content_name}};
  Values surfaces, diffusions, probabilities;
  Names left_out;
  bool several_ages = false;
  for (size_t i = 0; i < fits.size(); ++i) {
    const Core& core = cores.cores[i];
    if (!fits[i].problem.empty()) {
      table.rows.push_back({core.name, core.age_years, core.content.size(), nullptr, nullptr, nullptr,
                            nullptr, nullptr, fits[i].problem});
      left_out.push_back(fmt::format("{} ({})", excerpt(core.name), fits[i].problem));
      continue;
    }
    fit.parameters = fits[i].maximum.parameters;
    const Values x = fits[i].maximum.values();
    table.rows.push_back({core.name, core.age_years, core.content.size(), x[0], fit.parameters[0].std_error,
                          x[1], fit.parameters[1].std_error, fits[i].r_squared, "fitted"});
    surfaces.push_back(x[0]);
    diffusions.push_back(x[1] * std::pow(core.age_years / age, options.ageing.value_or(0)));
    several_ages = several_ages || core.age_years != age;
    fit.log_likelihood += fits[i].maximum.log_likelihood;
    fit.free_parameters += 3;
    fit.observations += core.content.size();
    const double noise = std::sqrt(fits[i].residual_sum / static_cast<double>(core.content.size()));
    for (size_t s = 0; s < core.content.size(); ++s)
      probabilities.push_back(
          normal_cdf((core.content[s] - profile_at(core, x, options.initial, core.depth_mm[s])) / noise));
    if (profiles.layers.size() < 12) add_profile(profiles, core, x, options.initial);
  }

  fit.goodness = goodness_of_fit(probabilities);
  fit.charts = {profiles};
  if (surfaces.size() > 1) {
    const auto surface = lognormal_scatter("surface", surfaces);
    const auto diffusion = lognormal_scatter("diffusion_m2_s", diffusions);
    fit.parameters = {surface[0], surface[1], diffusion[0], diffusion[1]};
    fit.details.remarks.emplace_back(
        "The estimates are the means and coefficients of variation of lognormal laws over the cores.");
    fit.charts.push_back({"Scatter over the cores",
                          {"Surface content", true},
                          {"Diffusion coefficient (m2/s)", true},
                          {{Layer::Kind::points, "", surfaces, diffusions}}});
  }
  fit.details.tables = {table};
  fit.details.facts = {{"cores_fitted", surfaces.size()},
                       {"cores_not_fitted", left_out.size()},
                       {"reference_age_days", tidy(age * kDaysPerYear)}};
  if (!left_out.empty())
    fit.details.warnings.push_back(
        fmt::format("{} not fitted: {}", counted(left_out.size(), "core"), first_few(left_out)));
  if (several_ages && !options.ageing) {
    fit.details.warnings.emplace_back(message(
        "the cores differ in age and no ageing exponent is given, so their coefficients are pooled as they "
        "are; give `job` or `settings=chloride.ageing=M`"));
  }
  fit.job = {"chloride",
             "chloride.critical",
             "",
             0,
             [parameters = fit.parameters, age, options](Document& job) {
               write_chloride(job, parameters, age, options);
             },
             false};
  return fit;
}

}  // namespace spall
