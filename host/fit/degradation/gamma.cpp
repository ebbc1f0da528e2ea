#include "host/fit/degradation/gamma.h"

#include "host/base/log.h"
#include "host/base/parallel.h"
#include "host/base/text.h"

namespace spall {
namespace {

bool has_negative_time(const DegradationData& data) {
  return std::any_of(data.increments.begin(), data.increments.end(),
                     [](const Increment& increment) { return increment.from->time < 0; });
}

Table rank_candidates(const DegradationData& data, const GammaOptions& options) {
  if (options.effects.size() > 8) refuse("`rank`: tries every subset of the effects, and takes at most 8");
  if (data.records.calendar_years)
    warn(
        "the times are calendar years, so no power law is ranked; give the year of the start as "
        "`origin_time`");
  const bool has_ages = !has_negative_time(data) && !data.records.calendar_years;
  std::vector<std::vector<Json>> rows((has_ages ? size_t{2} : size_t{1}) << options.effects.size());
  parallel_for(rows.size(), [&](size_t choice) {
    std::vector<FittedEffect> effects;
    for (size_t e = 0; e < options.effects.size(); ++e) {
      if ((choice >> e & 1) != 0) effects.push_back(options.effects[e]);
    }
    const bool power_law = choice >> options.effects.size() != 0;
    const GammaProcess process(data.increments, Stresses(effects, data.records, "rate"), power_law,
                               options.rounded);
    const Fit fit("", maximise(process.problem("")), 0);
    const Names labels = map_to_vector(process.stresses().effects(), [](const FittedEffect& e) {
      return e.effect.of + " on " + e.effect.on;
    });
    rows[choice] = {power_law ? "power law" : "stationary",
                    labels.empty() ? "none" : join(labels),
                    fit.free_parameters,
                    fit.log_likelihood,
                    fit.aic(),
                    0,
                    fit.converged};
  });
  std::stable_sort(rows.begin(), rows.end(), [](const auto& a, const auto& b) { return a[4] < b[4]; });
  for (auto& row : rows) row[5] = row[4].get<double>() - rows[0][4].get<double>();
  return {"ranking",
          "Candidate models, the best first",
          {{"mean"},
           {"effects"},
           {"parameters"},
           {"log_likelihood", ".3f"},
           {"aic", ".2f"},
           {"delta_aic", ".2f"},
           {"converged"}},
          rows};
}

void fit_groups(const DegradationData& data, const GammaOptions& options, const Stresses& stresses,
                Details& details) {
  std::map<std::string, std::vector<Increment>> groups;
  for (const Increment& increment : data.increments)
    groups[data.records.units[increment.unit].group].push_back(increment);
  Table table{"groups",
              "Each group alone",
              {{"group"},
               {"increments"},
               {"shape"},
               {"shape_std_error", ".3g"},
               {"rate"},
               {"rate_std_error", ".3g"},
               {"exponent"},
               {"mean_rate"},
               {"log_likelihood", ".3f"}}};
  const Names names = stresses.size() > 0 ? map_to_vector(stresses.effects(),
                                                          [](const FittedEffect& e) { return e.effect.of; })
                                          : data.records.condition_names;
  std::vector<Values> columns(names.size());
  std::array<Values, 3> logs;
  for (const auto& [name, increments] : groups) {
    const GammaProcess process(increments, {}, options.power_law, options.rounded);
    try {
      process.check("group " + excerpt(name));
    } catch (const InputError& error) {
      details.warnings.emplace_back(error.what());
      continue;
    }
    const Maximum maximum = maximise(process.problem(""));
    for (const auto& warning : maximum.warnings)
      details.warnings.push_back(fmt::format("group {}: {}", excerpt(name), warning));
    const Parameter& shape = maximum.parameters[0];
    const Parameter& rate = maximum.parameters[1];
    table.rows.push_back({name, increments.size(), shape.value, shape.std_error, rate.value, rate.std_error,
                          options.power_law ? maximum.parameters[2].value : 1, shape.value / rate.value,
                          maximum.log_likelihood});
    logs[0].push_back(std::log(shape.value));
    logs[1].push_back(std::log(rate.value));
    logs[2].push_back(std::log(shape.value / rate.value));
    for (Values& column : columns) column.push_back(0);
    for (const Increment& increment : increments) {
      const Values features =
          stresses.size() > 0 ? stresses.features(*increment.to) : increment.to->conditions;
      for (size_t c = 0; c < columns.size(); ++c)
        columns[c].back() += features[c] / static_cast<double>(increments.size());
    }
  }
  details.tables.push_back(table);
  if (names.empty()) return;

  std::vector<Parameter> coefficients;
  for (size_t k = 0; k < logs.size(); ++k) {
    const Regression regression = regress(logs[k], columns, names);
    if (!regression.dependent.empty()) {
      details.warnings.push_back(
          fmt::format("the groups are too few or too alike for a regression on {}", join(names)));
      return;
    }
    for (Parameter coefficient : regression.coefficients) {
      coefficient.name =
          fmt::format("log {}: {}", std::array{"shape", "rate", "mean_rate"}[k], coefficient.name);
      coefficients.push_back(coefficient);
    }
  }
  details.tables.push_back(parameter_table(coefficients, "group_regression",
                                           "Regression of the groups' estimates on their conditions"));
}

}  // namespace

DegradationFit fit_gamma(Records records, const GammaOptions& options) {
  const DegradationData data(std::move(records), options.readings);
  const std::string& file = data.records.file;
  for (const FittedEffect& effect : options.effects) {
    if (!effect.stage.empty()) refuse("`effect`: 'stage' is for `fit two-stage()`");
  }
  if (options.power_law && has_negative_time(data))
    refuse("{}: `power_law` counts time from 0, and some times are negative", file);
  if (options.power_law) check_times_are_ages(data.records, message("`power_law` counts time from 0"));
  const auto process = std::make_shared<GammaProcess>(
      data.increments, Stresses(options.effects, data.records, "rate"), options.power_law, options.rounded);
  process->check(file);
  const Maximum maximum = maximise(process->problem(""));
  const Values x = maximum.values();

  DegradationFit result{
      {options.power_law ? "Gamma process with a power-law mean" : "Stationary gamma process", maximum,
       data.increments.size()},
      [process, x](const Reading& from, double to) {
        return process->law(x, from.time, to, process->stresses().features(from)).mean();
      }};
  Fit& fit = result.fit;
  fit.parameters.insert(fit.parameters.begin() + 1, scale_from_rate(fit.parameters[1]));
  if (!options.power_law) fit.parameters.insert(fit.parameters.begin() + 3, Parameter{"exponent", 1});
  if (options.rank) fit.details.tables.push_back(rank_candidates(data, options));
  if (!data.records.units[0].group.empty()) fit_groups(data, options, process->stresses(), fit.details);

  Values probabilities;
  size_t coarse = 0;
  for (const Increment& increment : data.increments) {
    const auto law = process->law(x, increment.from->time, increment.to->time,
                                  process->stresses().features(*increment.to));
    const auto probability = options.rounded ? rounded_probability : increment_probability;
    probabilities.push_back(probability(increment, law.shape, law.rate, probabilities.size()));
    coarse += increment.resolution > 0.5 * law.mean() ? 1 : 0;
  }
  const bool is_biased = !options.rounded && 2 * coarse > data.increments.size();
  if (is_biased) {
    fit.details.warnings.emplace_back(message(
        "the resolution is coarse beside the increments, which biases the fit; `rounded` allows for the "
        "rounding of every reading"));
  }
  const auto refit = [&](const DegradationData& fewer) {
    const GammaProcess other(fewer.increments, process->stresses(), options.power_law, options.rounded);
    other.check(file);
    return Fit("", maximise(other.problem("")), fewer.increments.size());
  };
  data.complete(result, {data.increments, std::move(probabilities), refit, is_biased},
                [process, x](Document& job) { process->write(job, "propagation", x); });
  return result;
}

}  // namespace spall
