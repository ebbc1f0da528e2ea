// From a fit to a job that runs.
#include "host/base/log.h"
#include "host/base/text.h"
#include "host/fit/fit.h"
#include "host/models/job.h"

namespace spall {
namespace {

/// 1, 2 or 5 times a power of ten, for a curve of about a hundred points at most.
double round_step(double horizon) {
  if (horizon >= 20 && horizon <= 200) return 1;
  const double decade = std::pow(10, std::floor(std::log10(horizon / 100)));
  for (const double factor : {1, 2, 5}) {
    if (horizon <= 100 * factor * decade) return tidy(factor * decade);
  }
  return tidy(10 * decade);
}

Document new_job(const Fit& fit, const JobRequest& request, const std::string& name) {
  const JobRecipe& recipe = fit.job.value();
  Document job(name, {{"title", fit.title}, {"model", recipe.model}, {"time", Json::object()}});
  if (request.horizon)
    job.set("time", {{"horizon", *request.horizon}, {"step", round_step(*request.horizon)}}, "");
  if (!recipe.time_unit.empty()) job.set("time.unit", recipe.time_unit, "");
  if (recipe.time_unit.empty() && recipe.unit_from_data)
    note("the data name no unit of time, so the job says years; `time_unit` names another");
  return job;
}

void check_base(const Document& job, const JobRecipe& recipe) {
  const Json* given = job.find("time.unit");
  const std::string unit =
      given != nullptr && given->is_string() ? lowercase(given->get<std::string>()) : "year";
  if (!recipe.time_unit.empty() && unit != recipe.time_unit && unit != recipe.time_unit + "s") {
    refuse(
        "{}: its time.unit is {}, but the data's times are in {}s; add `settings=time.unit={}` and a "
        "`horizon` in that unit, or for dates and durations give `time_unit={}`",
        job.name(), unit, recipe.time_unit, recipe.time_unit, unit);
  }
  if (recipe.time_unit.empty() && recipe.unit_from_data)
    note("the data name no unit of time, so theirs is taken to be the job's {}; `time_unit` names another",
         unit);
  const Json* step = job.find("time.step");
  if (recipe.step > 0 && (step != nullptr ? *step : Json(1)) != recipe.step)
    note("time.step is set to {}, the spacing of the data, for which the fit holds", recipe.step);
}

void check_level(const JobRequest& request, const JobRecipe& recipe) {
  if (!recipe.falls && request.failure_level && *request.failure_level <= 0)
    refuse("`failure_level`: {}", range_fault(*request.failure_level, Range::positive));
  const bool is_given =
      request.failure_level || JobRequest{{}, request.settings, {}, {}}.find(recipe.failure_key);
  if (request.base && !is_given && (request.base->find("falls_from") != nullptr) != recipe.falls) {
    refuse("{}: its measure {}, and that of the data {}; give `failure_level` on the scale of the data",
           request.base->name(), recipe.falls ? "rises" : "falls", recipe.falls ? "falls" : "rises");
  }
}

}  // namespace

std::optional<Json> JobRequest::find(const std::string& key) const {
  Document document = base.value_or(Document());
  for (const auto& setting : settings) document.set(setting);
  const Json* value = document.find(key);
  return value != nullptr ? std::optional<Json>(std::in_place, *value) : std::nullopt;
}

Document make_job(const Fit& fit, const JobRequest& request, const std::string& name) {
  if (!fit.job) refuse("{}: no model takes a fit of this kind", name);
  const JobRecipe& recipe = *fit.job;
  Document job = request.base ? *request.base : new_job(fit, request, name);
  for (const auto& setting : request.settings) job.set(setting);
  if (request.base) check_base(job, recipe);
  check_level(request, recipe);
  if (request.horizon) job.set("time.horizon", *request.horizon, message("`horizon`"));
  if (recipe.step > 0) job.set("time.step", recipe.step, "");
  if (request.failure_level) job.set(recipe.failure_key, *request.failure_level, message("`failure_level`"));
  if (!request.base) {
    Names needed;
    if (job.find(recipe.failure_key) == nullptr)
      needed.push_back(message("`failure_level` (for {})", recipe.failure_key));
    if (job.find("time.horizon") == nullptr) needed.emplace_back(message("`horizon`"));
    if (!needed.empty())
      refuse("{}: a job needs what the data cannot give: add {}, or start from a job with `job`", name,
             join(needed, " and "));
  }
  recipe.fill(job);
  try {
    const CheckedJob checked(job);
  } catch (const InputError& error) {
    refuse(
        "the job would not run: {}; add what it needs with `settings`, or start from a {} job "
        "with `job`",
        error.what(), recipe.model);
  }
  return job;
}

}  // namespace spall
