#include "host/forms/fit_forms.h"

#include "host/base/text.h"
#include "host/forms/details_forms.h"
#include "host/forms/source_forms.h"

namespace spall {
namespace {

/// One field of each parameter. A name that ends in a number, such as rates.0, is an entry of a list.
Json by_name(const std::vector<Parameter>& parameters, double Parameter::*field) {
  Json map = Json::object();
  for (const Parameter& parameter : parameters) {
    const bool is_count = parameter.whole && field == &Parameter::value;
    const Json value = is_count ? Json(std::lround(parameter.value)) : Json(parameter.*field);
    const size_t dot = parameter.name.rfind('.');
    if (dot != std::string::npos && parse_number(parameter.name.substr(dot + 1))) {
      map[parameter.name.substr(0, dot)].push_back(value);
    } else {
      map[parameter.name] = value;
    }
  }
  return map;
}

std::string fit_heading(const Fit& fit) {
  return fmt::format("{}: {}, with 95 % intervals", fit.title, counted(fit.observations, "observation"));
}

Names quality_lines(const Fit& fit) {
  return {fmt::format("  log-likelihood {:.6g}, AIC {:.6g}, {}", fit.log_likelihood, fit.aic(),
                      fit.converged ? "converged" : "NOT converged"),
          fmt::format("  Kolmogorov distance {} (p = {})", Table::cell_text(fit.goodness.distance, ".3g"),
                      Table::cell_text(fit.goodness.p_value, ".2g"))};
}

}  // namespace

std::string fit_text(const Fit& fit) {
  return paragraphs({lines_of({fit_heading(fit)}), parameter_table(fit.parameters).text(),
                     lines_of(quality_lines(fit)), details_text(fit.details), source_text(fit.source)});
}

Names fit_findings(const Fit& fit) {
  Names lines{fit_heading(fit), join(quality_lines(fit), ";"), source_line(fit.source)};
  lines.insert(lines.end(), fit.details.remarks.begin(), fit.details.remarks.end());
  return lines;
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
  add_source(json, fit.source);
  add_details(json, fit.details);
  return json;
}

}  // namespace spall
