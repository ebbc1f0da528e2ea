#include "host/api/fit_output.h"

#include "host/api/job_state.h"
#include "host/api/output_state.h"
#include "host/api/request.h"
#include "host/base/text.h"
#include "host/forms/fit_forms.h"
#include "host/forms/source_forms.h"
#include "host/report/svg.h"

namespace spall {

struct FitResult::State final : WholeOutput {
  std::string text() const override { return fit_text(fit); }
  Table table() const override { return parameter_table(fit.parameters); }
  Json json() const override {
    Json all = fit_json(fit);
    all["warnings"] = warnings;  // with those about the table
    return all;
  }

  NamedCharts charts() const override { return by_title(fit.charts); }
  Names findings() const override { return fit_findings(fit); }

  Fit fit;
  JobRequest job;
};

namespace {

Estimate public_estimate(const Parameter& parameter) {
  return {parameter.name,  parameter.value, parameter.std_error,
          parameter.lower, parameter.upper, parameter.p_value};
}

constexpr std::string_view kFittedMark = "# Fitted by spall to ";

/// Any job may be replaced, as when the fit goes into the job that it starts from.
FileKind fitted_job_kind() {
  const auto is_job = [](const Path& file) {
    try {
      return Document::load(file).tree().is_object();
    } catch (const InputError&) {
      return false;
    }
  };
  return {"a job", [](const Path& file) { return file_start(file).starts_with(kFittedMark); }, is_job};
}

std::string fitted_job_text(const Document& job, const Path& data) {
  const std::string source = data.empty() ? "a table in memory" : excerpt(data.filename().string());
  return fmt::format("{}{}.\n{}", kFittedMark, source, job.to_toml());
}

}  // namespace

FitOutput::FitOutput(const Path& data, const FittedJob& into, const Path& plot, bool force)
    : data_(data), guard_({data}, force) {
  job_.settings = into.settings;
  job_.failure_level = checked_number("failure_level", into.failure_level, Range::any);
  job_.horizon = checked_number("horizon", into.horizon, Range::positive);
  plot_ = claim_picture(guard_, plot);
  job_out_ = guard_.claim(into.job_out, fitted_job_kind());
  if (into.job) job_.base = JobDraft(*into.job, {}).document;
}

FitResult FitOutput::deliver(Fit fit, const std::function<SavedFile()>& more) const {
  const auto state = std::make_shared<FitResult::State>();
  if (job_out_) {
    job_out_->write(fitted_job_text(make_job(fit, job_, job_out_->path()), data_));
    state->saved.push_back({job_out_->path()});
  }
  if (plot_) {
    write_charts(*plot_, fit.title, fit.charts);
    state->saved.push_back({plot_->path()});
  }
  if (more) state->saved.push_back(more());

  state->warnings = warnings_of_call(fit.details.warnings);
  state->fit = std::move(fit);
  state->job = job_;
  return FitResult(state);
}

RecordOptions checked_columns(const RecordColumns& columns) {
  return {.layout = checked_choice("layout", columns.layout, kLayoutChoices),
          .unit = columns.unit,
          .time = columns.time,
          .value = columns.value,
          .time_unit = columns.time_unit,
          .origin = checked_number("origin", columns.origin, Range::any),
          .origin_time = columns.origin_time};
}

FitResult::FitResult(std::shared_ptr<const State> state) : Output(std::move(state)) {}
const FitResult::State& FitResult::state() const { return static_cast<const State&>(shared_state()); }

std::vector<Estimate> FitResult::estimates() const {
  return map_to_vector(state().fit.parameters, public_estimate);
}

Estimate FitResult::estimate(const std::string& name) const {
  const std::vector<Parameter>& parameters = state().fit.parameters;
  for (const Parameter& parameter : parameters) {
    if (parameter.name == name) return public_estimate(parameter);
  }
  refuse("this fit has no parameter '{}'{}", excerpt(name),
         suggest(name, map_to_vector(parameters, &Parameter::name)));
}

double FitResult::log_likelihood() const { return state().fit.log_likelihood; }
double FitResult::aic() const { return state().fit.aic(); }
size_t FitResult::observations() const { return state().fit.observations; }
bool FitResult::converged() const { return state().fit.converged; }
bool FitResult::identified() const { return state().fit.identified; }

std::map<std::string, double> FitResult::figures() const {
  const Fit& fit = state().fit;
  std::map<std::string, double> all = figures_of(fit.details);
  all["kolmogorov_distance"] = fit.goodness.distance;
  all["kolmogorov_p_value"] = fit.goodness.p_value;
  return all;
}

std::map<std::string, DataFrame> FitResult::tables() const { return tables_of(state().fit.details); }

DataUsed FitResult::data_used() const { return spall::data_used(state().fit.source); }

Job FitResult::job() const {
  return Job(std::make_shared<Job::State>(JobDraft(make_job(state().fit, state().job, "the fitted job"))));
}

}  // namespace spall
