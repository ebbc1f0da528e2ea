#include "host/fit/chloride/profiles.h"

#include "host/base/log.h"
#include "host/base/parallel.h"
#include "host/base/text.h"
#include "host/base/units.h"
#include "host/fit/chloride/core_fit.h"
#include "host/models/chloride/laws.h"
#include "host/models/chloride/mix.h"
#include "host/numerics/special.h"

namespace spall {
namespace {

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

/// The cores give the coefficient, which leaves the mix only its ageing.
void replace_mix(Document& job, double exponent) {
  const double cov = Section(job, "chloride.mix").number("ageing_cov", Range::non_negative, 0);
  job.erase("chloride.mix");
  job.set(
      "chloride.ageing",
      cov > 0 ? Json{{"distribution", "beta"}, {"mean", tidy(exponent)}, {"cov", cov}} : Json(tidy(exponent)),
      "");
  note("the cores' coefficient takes the place of chloride.mix, whose ageing exponent of {:.4g} is kept",
       exponent);
}

/// The fit has a constant surface content, and its coefficient is that under the site's seasons.
void drop_what_the_cores_show(Document& job) {
  if (job.find("chloride.monthly_temperatures_c") != nullptr) {
    for (const std::string key : {"monthly_temperatures_c", "activation_k", "reference_temperature_k"})
      job.erase("chloride." + key);
    note("chloride.monthly_temperatures_c is left out of the job, as the cores already show its effect");
  }
  if (const Json* years = job.find("chloride.build_up_years"); years != nullptr && *years != 0) {
    job.erase("chloride.build_up_years");
    warn(
        "chloride.build_up_years is left out of the job, as the fit takes the surface content as constant; "
        "unless the "
        "cores are several times older than the build-up, their coefficient is too low, and the life too "
        "long");
  }
}

/// The job's coefficient at the cores' age, over the apparent one.
double instant_over_apparent(Document& job, double exponent, double age_years) {
  const Json* law = job.find("chloride.diffusion_law");
  if (law == nullptr || !law->is_string() || lowercase(law->get<std::string>()) != "integrated") return 1;
  const Section table(job, "chloride");
  const double end =
      table.has("ageing_ends_years") ? read_quantity(table, "ageing_ends_years").median() : kInfinity;
  const double aged = std::min(end / age_years, 1.0);
  return (1 - exponent) / (aged + (1 - exponent) * (1 - aged));
}

/// The law of a new place, where the mean and the scatter of the logarithms are themselves estimates:
/// Student's. One core has only the error of its own fit. `freedom` is that of the scatter.
Json predictive_law(double median, double log_scale, double freedom) {
  constexpr double kFarthest = 1000;
  return {{"distribution", "log-student"},
          {"median", median},
          {"log_scale", std::max(log_scale, 1e-6)},
          {"degrees", std::max(freedom, 1.0)},
          {"min", median / kFarthest},
          {"max", median * kFarthest}};
}

/// `parameters` are a value, or a mean and a cov. `count` is that of the cores, or of the one core's slices.
Json law_of_cores(std::span<const Parameter> parameters, double factor, double count, bool uncertain) {
  const Parameter& given = parameters[0];
  const double value = given.value * factor;
  if (parameters.size() == 1)
    return uncertain && given.std_error > 0 ? predictive_law(value, given.std_error / given.value, count - 2)
                                            : Json(value);
  const double cov = parameters[1].value;
  if (!uncertain) return {{"distribution", "lognormal"}, {"mean", value}, {"cov", cov}};
  return predictive_law(value / std::hypot(1, cov), std::sqrt(std::log1p(square(cov)) * (1 + 1 / count)),
                        count - 1);
}

void write_chloride(Document& job, const std::vector<Parameter>& parameters, size_t count, double age_years,
                    const ChlorideOptions& options) {
  if (job.find("chloride.mix") != nullptr) replace_mix(job, options.ageing.value());
  drop_what_the_cores_show(job);
  const double to_job = instant_over_apparent(job, options.ageing.value_or(0), age_years);
  const size_t stride = parameters.size() / 2;
  for (size_t k = 0; k < 2; ++k) {
    const auto own = std::span(parameters).subspan(k * stride, stride);
    job.set("chloride." + own[0].name,
            law_of_cores(own, k == 1 ? to_job : 1, static_cast<double>(count), options.uncertain), "");
  }
  if (options.uncertain && stride == 1)
    warn(
        "one core shows nothing of the scatter from place to place, so the job allows only for the error of "
        "its fit, which is far less");
  // The coefficient is the apparent one at the cores' age, not that of a 28-day test.
  job.set("chloride.reference_age_days", tidy(age_years * kDaysPerYear), "");
  if (options.initial > 0) job.set("chloride.initial", options.initial, "");
  for (const std::string key : {"chloride.temperature_k", "chloride.convection_mm"}) {
    if (job.find(key) != nullptr)
      warn("the job has {}, whose effect the cores already show; it may be counted twice", key);
  }
}

/// The job takes the two as independent. If they rise together, it starts corrosion too late.
void remark_on_correlation(Fit& fit, const Values& surfaces, const Values& diffusions) {
  const auto logs = [](const Values& values) {
    return map_to_vector(values, [](double value) { return std::log(value); });
  };
  if (surfaces.size() < 4) return;
  const Regression line = regress(logs(diffusions), {logs(surfaces)}, {"surface"});
  if (line.coefficients.empty() || !(line.coefficients[1].p_value < 0.01)) return;
  const double correlation = line.coefficients[1].value * regress(logs(surfaces), {}, {}).noise /
                             regress(logs(diffusions), {}, {}).noise;
  const std::string text = fmt::format(
      "the logarithms of the cores' surface contents and coefficients have a correlation of {:.2f}, which a "
      "job leaves out until you give it a [[correlation]]",
      correlation);
  fit.details.warnings.push_back(text + (correlation > 0 ? "; early failures are too rare without it"
                                                         : "; early failures are too common without it"));
}

void add_profile(Chart& chart, const Core& core, const Values& x, double initial) {
  const auto colour = static_cast<int>(chart.layers.size() / 2);
  const Values depths = evenly_spaced(0, core.slices.back().depth_mm, 60);
  chart.layers.push_back(
      {Layer::Kind::line, "", depths,
       map_to_vector(depths, [&](double depth) { return profile_at(core, x, initial, depth); }), colour});
  chart.layers.push_back({Layer::Kind::points, "core " + core.name,
                          map_to_vector(core.slices, &Slice::depth_mm),
                          map_to_vector(core.slices, &Slice::content), colour});
}

double median_age(const Cores& cores, const std::vector<CoreFit>& fits) {
  Values ages;
  for (size_t i = 0; i < fits.size(); ++i) {
    if (fits[i].problem.empty()) ages.push_back(cores.cores[i].age_years);
  }
  if (ages.empty())
    refuse("{}: no core can be fitted; core {}: {}", cores.file, excerpt(cores.cores[0].name),
           fits[0].problem);
  return median_of(ages);
}

/// A core whose value is far from those of the others sets the scatter over the cores by itself.
void judge_scatter(Fit& fit, const Cores& cores, const std::vector<CoreFit>& fits, size_t parameter) {
  std::vector<const Core*> fitted;
  Values logs;
  std::string name;
  for (size_t i = 0; i < fits.size(); ++i) {
    if (!fits[i].problem.empty()) continue;
    fitted.push_back(&cores.cores[i]);
    logs.push_back(std::log(fits[i].maximum.parameters[parameter].value));
    name = fmt::format("the scatter of log {}", fits[i].maximum.parameters[parameter].name);
  }
  const auto suspect = [&](Values::const_iterator at) {
    const Core& core = *fitted[at - logs.begin()];
    return Suspect{core.slices[0].line, fmt::format("core {}", excerpt(core.name)),
                   [&, place = at - logs.begin()] { return scatter_fit(all_but(logs, place), name); }};
  };
  const auto [least, most] = std::minmax_element(logs.cbegin(), logs.cend());
  judge_influence(fit.details.warnings, scatter_fit(logs, name), cores.file, {suspect(least), suspect(most)});
}

/// The residuals of a few slices say little, so a bad fit shows in the share of the variance that it
/// explains.
void judge_cores(Fit& fit, const Cores& cores, const std::vector<CoreFit>& fits, double initial) {
  constexpr double kBadFit = 0.8;
  constexpr size_t kMostNamed = 3;
  std::vector<Names> of_each(fits.size());
  parallel_for(fits.size(), [&](size_t i) {
    if (fits[i].problem.empty()) judge_slices(of_each[i], cores.cores[i], fits[i], initial, cores.file);
  });
  Names decisive;
  for (const Names& warnings : of_each) decisive.insert(decisive.end(), warnings.begin(), warnings.end());
  if (const size_t count = decisive.size(); count > kMostNamed + 1) {
    decisive.resize(kMostNamed);
    decisive.push_back(fmt::format("one slice decides the result of {} more cores", count - kMostNamed));
  }
  fit.details.warnings.insert(fit.details.warnings.end(), decisive.begin(), decisive.end());

  Names bad;
  for (size_t i = 0; i < fits.size(); ++i) {
    if (fits[i].r_squared < kBadFit)
      bad.push_back(fmt::format("{} ({:.2f})", excerpt(cores.cores[i].name), fits[i].r_squared));
  }
  if (!bad.empty())
    fit.details.warnings.push_back(fmt::format("the law fits very badly in {}, by r_squared: {}",
                                               counted(bad.size(), "core"), first_few(bad)));
  for (const size_t parameter : {0, 1}) judge_scatter(fit, cores, fits, parameter);
}

}  // namespace

std::optional<double> ageing_of(const JobRequest& job) {
  const auto table_with = [&](const std::string& key, const Json& given) {
    return Document(job.base ? job.base->name() : message("`settings`"), {{"chloride", {{key, given}}}});
  };
  if (const std::optional<Json> given = job.find("chloride.mix")) {
    Document document = table_with("mix", *given);
    RandomInputs inputs;
    const Mix mix(Section(document, "chloride"), inputs);
    return mix.ageing_of(inputs.values({}));
  }
  for (const std::string key : {"ageing", "water_cement"}) {
    const std::optional<Json> given = job.find("chloride." + key);
    if (!given) continue;
    Document document = table_with(key, *given);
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
      table.rows.push_back({core.name, core.age_years, core.slices.size(), nullptr, nullptr, nullptr, nullptr,
                            nullptr, fits[i].problem});
      left_out.push_back(fmt::format("{} ({})", excerpt(core.name), fits[i].problem));
      continue;
    }
    fit.parameters = fits[i].maximum.parameters;
    const Values x = fits[i].maximum.values();
    table.rows.push_back({core.name, core.age_years, core.slices.size(), x[0], fit.parameters[0].std_error,
                          x[1], fit.parameters[1].std_error, fits[i].r_squared, "fitted"});
    surfaces.push_back(x[0]);
    diffusions.push_back(x[1] * std::pow(core.age_years / age, options.ageing.value_or(0)));
    several_ages = several_ages || core.age_years != age;
    fit.log_likelihood += fits[i].maximum.log_likelihood;
    fit.free_parameters += 3;
    fit.observations += core.slices.size();
    const double noise = std::sqrt(fits[i].residual_sum / static_cast<double>(fits[i].measured));
    for (const Slice& slice : core.slices) {
      if (slice.under_limit) continue;
      probabilities.push_back(
          normal_cdf((slice.content - profile_at(core, x, options.initial, slice.depth_mm)) / noise));
    }
    if (profiles.layers.size() < 12) add_profile(profiles, core, x, options.initial);
  }

  fit.source = cores.source;
  fit.goodness = goodness_of_fit(probabilities);
  judge_cores(fit, cores, fits, options.initial);
  fit.charts = {profiles};
  if (surfaces.size() > 1) {
    constexpr double kOtherUnit = 100;
    if (const auto [least, most] = std::minmax_element(surfaces.begin(), surfaces.end());
        *most > kOtherUnit * *least) {
      fit.details.warnings.push_back(
          fmt::format("the surface contents run from {:.3g} to {:.3g}; check that all cores are in one unit",
                      *least, *most));
    }
    remark_on_correlation(fit, surfaces, diffusions);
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
             [parameters = fit.parameters, count = surfaces.size() > 1 ? surfaces.size() : fit.observations,
              age, options](Document& job) { write_chloride(job, parameters, count, age, options); },
             false};
  return fit;
}

}  // namespace spall
