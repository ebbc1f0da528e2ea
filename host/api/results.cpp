#include "host/api/request.h"
#include "host/api/results_state.h"
#include "host/forms/result_forms.h"
#include "host/report/summary.h"
#include "host/study/sensitivity.h"

namespace spall {
namespace {

Curve public_curve(const Result& result) {
  Curve curve;
  curve.method = result.method();
  curve.time = result.time();
  curve.pf = result.pf();
  curve.beta = result.beta();
  curve.service_life = service_life(result);
  curve.time_unit = result.time_unit;
  curve.figures = figures_of(details_of(result));
  curve.tables = tables_of(details_of(result));
  curve.warnings = details_of(result).warnings;
  if (!result.simulation) {
    curve.error = result.solutions.at(0).error;
    return curve;
  }

  const Simulation& run = *result.simulation;
  curve.std_error = run.curve.std_error;
  curve.lower = run.curve.lower;
  curve.upper = run.curve.upper;
  curve.failures = run.curve.failures;
  curve.paths = run.paths();
  for (const Series& series : run.series) curve.series[series.channel.name] = series.values;
  return curve;
}

}  // namespace

std::string Results::State::text() const { return results_text(file); }
Table Results::State::table() const { return results_table(file); }
Json Results::State::json() const { return results_json(file); }

Results::Results(std::shared_ptr<const State> state) : Output(std::move(state)) {}
const Results::State& Results::state() const { return static_cast<const State&>(shared_state()); }

Results Results::read(const Path& file) {
  const Call call;
  return Destination().deliver(load_results(file).file);
}

void Results::write(const Path& file) const {
  if (file.empty()) refuse("results need a name to be written under");
  OutputGuard guard;
  Destination(guard, file).checkpoint(state().file);
}

Job Results::job() const { return Job::parse(job_toml()); }
std::string Results::job_toml() const { return state().file.root.job; }
bool Results::complete() const { return state().file.complete(); }

std::vector<Curve> Results::curves() const {
  const ResultFile& file = state().file;
  std::vector<Curve> all;
  if (file.root.has_curve()) all.push_back(public_curve(file.root));
  for (const Case& one : file.cases) {
    if (one.result.has_curve()) all.push_back(public_curve(one.result));
  }
  return all;
}

Curve Results::curve() const {
  const ResultFile& file = state().file;
  if (file.root.has_curve()) return public_curve(file.root);
  for (const Case& one : file.cases) {
    if (one.result.has_curve()) return public_curve(one.result);
  }
  refuse("no case of the sweep has been run; finish it with `resume()`");
}

Names Results::keys() const { return state().file.keys; }
size_t Results::case_count() const { return state().file.cases.size(); }

SweepCase Results::case_at(size_t index) const {
  if (index >= case_count())
    refuse("there is no case at index {}: these results have {}", index, case_count());
  const Case& one = state().file.cases[index];
  SweepCase found{case_values_of(one.values), std::nullopt};
  if (one.result.has_curve()) found.curve = public_curve(one.result);
  return found;
}

std::vector<Sensitivity> Results::sensitivities() const { return spall::sensitivities(state().file); }

NamedResults load_results(const ResultsSource& source, size_t number) {
  if (const Results* held = std::get_if<Results>(&source))
    return {number == 0 ? "results" : fmt::format("results {}", number), held->state().file};
  const Path file = file_of(source);
  if (file.empty()) refuse("no results are given: name a file");
  return {file.string(), read_results(file)};
}

void Destination::keep_no_previous() {
  if (file_) file_->keep_no_previous();
}

void Destination::checkpoint(const ResultFile& so_far) {
  if (file_) file_->write(encode_results(so_far));
}

Results Destination::deliver(ResultFile file, std::string fault, const std::function<SavedFile()>& more) {
  const auto state = std::make_shared<Results::State>(std::move(file));
  try {
    if (file_) {
      file_->write(encode_results(state->file));
      state->saved.push_back({file_->path()});
    }
    if (more && fault.empty()) state->saved.push_back(more());
  } catch (const SystemError& error) {
    fault = error.what();
  }
  state->warnings = warnings_of_call(results_warnings(state->file));
  if (!fault.empty()) throw FailureWithResults(fault, Results(state));
  return Results(state);
}

}  // namespace spall
