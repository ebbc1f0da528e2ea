#include "host/models/job.h"

#include "host/base/chart.h"
#include "host/base/log.h"
#include "host/base/text.h"
#include "host/base/units.h"
#include "host/models/function/model.h"
#include "host/numerics/special.h"

namespace spall {
namespace {

const Names kCommonKeys{"title",  "model", "time",        "simulation",
                        "target", "cost",  "correlation", "observation"};

const ModelType& read_model_type(const Section& root) {
  Names keys = kCommonKeys;
  const auto add_keys = [&](const ModelType& type) {
    keys.insert(keys.end(), type.keys.begin(), type.keys.end());
  };
  if (!root.has("model")) {  // it may be misspelt
    std::for_each(model_types().begin(), model_types().end(), add_keys);
    root.allow(keys);
  }
  Names names = map_to_vector(model_types(), &ModelType::name);
  names.push_back(function_type().name);
  const size_t chosen = root.choice("model", names);
  const ModelType& type = chosen < model_types().size() ? model_types()[chosen] : function_type();
  add_keys(type);
  root.allow(keys);
  return type;
}

std::optional<Target> read_target(const Section& root, const TimeGrid& grid) {
  const Names keys{"beta", "pf", "annual_beta", "annual_pf"};
  const Section target = root.table("target", keys);
  const std::string key = target.one_of(keys);
  if (key.empty()) return std::nullopt;

  const bool annual = key.starts_with("annual");
  if (annual && !years_in(grid.unit))
    target.fail(key, "needs a time.unit that converts to years, and '{}' does not", excerpt(grid.unit));
  if (key.ends_with("pf")) return Target{target.number(key, Range::probability), annual};
  const double beta = target.number(key);
  if (beta < -8 || beta > 30) target.fail(key, "must lie between -8 and 30, got {}", beta);
  return Target{normal_cdf(-beta), annual};
}

}  // namespace

std::string key_unit(const std::string& key, const std::string& model_name) {
  // The parameters of a law: some are in the unit of its quantity, and these are not.
  const std::string last = key.substr(key.rfind('.') + 1);
  if (last == "cov") return "share";
  if (contains(
          Names{"shape", "rate", "alpha", "beta", "log_mean", "log_sd", "log_scale", "degrees", "g", "h"},
          last))
    return "";

  std::map<std::string, std::string> units{{"_mm2_year", "mm2/year"},
                                           {"_m2_s", "m2/s"},
                                           {"_ua_cm2", "uA/cm2"},
                                           {"_mm", "mm"},
                                           {"_days", "days"},
                                           {"_years", "years"},
                                           {"corrosion.years", "years"},
                                           {"_um_year", "um/year"},
                                           {"_um", "um"},
                                           {"_kg_m3", "kg/m3"},
                                           {"corrosion.loss", "share"},
                                           {"carbonation.wet_share", "share"},
                                           {"carbonation.driving_rain", "share"},
                                           {"cost.discount_rate", "share per year"},
                                           {"monthly_temperatures_c", "°C"},
                                           {"inverse_resistance", "(mm2/year)/(kg/m3)"},
                                           {"cost.repair_every", "time"},
                                           {"_percent", "%"},
                                           {"_cov", "share"},
                                           {"_k", "K"},
                                           {"time.horizon", "time"},
                                           {"time.step", "time"},
                                           {"target.pf", "share"},
                                           {"target.annual_pf", "share"},
                                           {"chloride.surface", "content"},
                                           {"chloride.critical", "content"},
                                           {"chloride.initial", "content"}};
  for (const ModelType& type : model_types()) {
    if (type.name == model_name) units.insert(type.units.begin(), type.units.end());
  }
  for (const auto& [ending, unit] : units) {
    if ((key + ".").find(ending + ".") != std::string::npos) return unit;
  }
  return "";
}

std::string unit_text(const std::string& unit, const std::string& time_unit) {
  if (unit == "time") return plural_time_unit(time_unit);
  if (unit == "per time") return "per " + time_unit;
  return unit == "share per time" ? "share per " + time_unit : unit;
}

std::string key_label(const std::string& key, const std::string& model_name, const std::string& time_unit) {
  const std::string unit = key_unit(key, model_name);
  if (unit.empty() || unit == "share" || unit == "content") return key;
  return fmt::format("{} ({})", key, unit_text(unit, time_unit));
}

std::string choose_method(const std::vector<Method>& methods, const std::string& name,
                          const std::string& place) {
  Names usable;
  for (const auto& method : methods) {
    if (method.obstacle.empty()) usable.push_back(method.name);
  }
  std::string wanted = lowercase(name);
  if (wanted.empty() && !usable.empty()) return usable.front();
  if (contains(usable, wanted)) return wanted;
  for (const auto& method : methods) {
    if (!wanted.empty() && method.name != wanted) continue;
    refuse("{}: '{}' does not apply: {}{}", place, method.name, method.obstacle,
           usable.empty() ? "" : "; choose from " + join(usable));
  }
  refuse("{}: this model has no method '{}'{}", place, excerpt(name), suggest(wanted, usable));
}

CheckedJob CheckedJob::from_resolved(const std::string& toml, const std::string& name) {
  const Quiet quiet;
  Document document = Document::parse(toml, name);
  document.is_stored = true;
  return CheckedJob(std::move(document));
}

std::string with_newer_keys(const std::string& toml) {
  try {
    const CheckedJob job = CheckedJob::from_resolved(toml);
    return job.resolved.tree() == Document::parse(toml, "").tree() ? toml : job.resolved.to_toml();
  } catch (const InputError&) {  // its figures can be shown even so
    return toml;
  }
}

CheckedJob::CheckedJob(Document source) : resolved(std::move(source)) {
  const Section root(resolved);
  const ModelType& type = read_model_type(root);
  model_name = type.name;
  if (const Json* given = root.find("title")) title = given->is_number() ? given->dump() : root.text("title");
  model = type.read(root, TimeGrid::read(root, type.may_be_static));
  target = read_target(root, grid());
  cost = CostTerms::read(root, grid());
  if (root.has("observation"))
    observations = Observations::read(root, grid(), model->inputs(), model->observables());

  Names simulation_keys{"paths", "seed", "method"};
  simulation_keys.insert(simulation_keys.end(), type.simulation_keys.begin(), type.simulation_keys.end());
  const Section simulation = root.table("simulation", simulation_keys);
  paths = simulation.whole_number("paths", 1, kMaxPaths, 1'000'000);
  seed = simulation.whole_number("seed", 0, std::numeric_limits<std::int64_t>::max(), 1);
  std::vector<Method> methods = model->simulation_methods();
  methods.push_back({kAutoMethod});
  const std::string asked = simulation.text("method", "");
  method = choose_method(methods, asked, simulation.place("method"));
  plain_method = method == kAutoMethod || method == kWeightedMethod ? choose_method(methods, "", "") : method;
  if (asked.empty() && method != methods[0].name) {
    fallback = fmt::format("using '{}', since '{}' does not apply: {}", method, methods[0].name,
                           methods[0].obstacle);
  } else if (const auto quicker =
                 asked.empty() || method == kAutoMethod ? model->quicker_method() : std::nullopt) {
    plain_method = quicker->name;
    if (asked.empty()) {
      fallback =
          fmt::format("using '{}', since '{}' would not pay: {}", quicker->name, method, quicker->obstacle);
      method = quicker->name;
    }
  }
  simulation.resolve("method", method);
}

}  // namespace spall
