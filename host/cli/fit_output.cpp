#include "host/cli/fit_output.h"

#include "host/base/file.h"
#include "host/base/log.h"
#include "host/base/text.h"
#include "host/report/svg.h"

namespace spall {
namespace {

/// A name that ends in a number, such as rates.0, is an entry of a list.
Json by_name(const std::vector<Parameter>& parameters, double Parameter::*field) {
  Json map = Json::object();
  for (const Parameter& parameter : parameters) {
    const Json value = parameter.whole && field == &Parameter::value ? Json(std::lround(parameter.value))
                                                                     : Json(parameter.*field);
    const size_t dot = parameter.name.rfind('.');
    if (dot != std::string::npos && parse_number(parameter.name.substr(dot + 1))) {
      map[parameter.name.substr(0, dot)].push_back(value);
    } else {
      map[parameter.name] = value;
    }
  }
  return map;
}

Json fit_json(const Fit& fit) {
  Json json{{"title", fit.title},
            {"parameters", by_name(fit.parameters, &Parameter::value)},
            {"std_errors", by_name(fit.parameters, &Parameter::std_error)},
            {"lower", by_name(fit.parameters, &Parameter::lower)},
            {"upper", by_name(fit.parameters, &Parameter::upper)},
            {"p_values", by_name(fit.parameters, &Parameter::p_value)},
            {"log_likelihood", fit.log_likelihood},
            {"aic", fit.aic()},
            {"observations", fit.observations},
            {"converged", fit.converged},
            {"identified", fit.identified},
            {"kolmogorov_distance", fit.goodness.distance},
            {"kolmogorov_p_value", fit.goodness.p_value}};
  add_details(json, fit.details);
  return json;
}

std::string fit_text(const Fit& fit) {
  return fmt::format(
      "{}: {}, with 95 % intervals\n\n{}\n  log-likelihood {:.6g}, AIC {:.6g}, {}\n  Kolmogorov distance {} "
      "(p = {})\n{}",
      fit.title, counted(fit.observations, "observation"), parameter_table(fit.parameters).text(),
      fit.log_likelihood, fit.aic(), fit.converged ? "converged" : "NOT converged",
      Table::cell_text(fit.goodness.distance, ".3g"), Table::cell_text(fit.goodness.p_value, ".2g"),
      details_text(fit.details));
}

}  // namespace

void FitOutput::declare(const Command& command) {
  command.text("DATA", data, "FILE", "A table: CSV, text or .xlsx");
  declare_table(command, table);
  command.text("--plot", plot, "FILE", "Draw the data against the fit, as .svg or .html");
  declare_threads(command, threads);
  printer.declare(command);
}

void FitOutput::declare_job(const Command& command) {
  command.text("--job-out", job_out, "FILE.toml", "Write a job with the fitted values");
  command.text("--job", job, "FILE.toml", "The job to put them in");
  command.number("--failure-level", request.failure_level, Range::positive, "VALUE",
                 "For that job: the level of failure");
  command.number("--horizon", request.horizon, Range::positive, "TIME", "For that job: the horizon");
  command.texts("--set", request.settings, "KEY=VALUE", "For that job: any other key; repeatable");
}

void FitOutput::prepare() {
  if (!plot.empty()) wants_svg(plot);
  check_output(plot, {data});
  check_output(job_out, {data});
  if (!job.empty()) request.base = Document::load(job);
}

std::optional<Json> FitOutput::job_value(const std::string& key) const {
  Document document = request.base.value_or(Document());
  for (const auto& setting : request.settings) document.set(setting);
  const Json* value = document.find(key);
  return value != nullptr ? std::optional<Json>(std::in_place, *value) : std::nullopt;
}

Exit FitOutput::finish(const Fit& fit) const {
  const std::optional<Document> fitted =
      job_out.empty() ? std::nullopt : std::optional(make_job(fit, request, job_out));
  printer.print([&] { return fit_text(fit); }, [&] { return parameter_table(fit.parameters); },
                [&] { return fit_json(fit); });
  give_warnings(fit.details);
  if (fitted) {
    const Path previous = Path(job_out).replace_extension(".previous.toml");
    write_file(job_out,
               fmt::format("# Fitted by spall to {}.\n{}", excerpt(Path(data).filename().string()),
                           fitted->to_toml()),
               previous);
    note("saved {}", job_out);
  }
  if (!plot.empty()) {
    write_charts(plot, fit.title, fit.charts);
    note("saved {}", plot);
  }
  return Exit::done;
}

}  // namespace spall
