// The public API, over the host code.
#include <spall/spall.h>

#include "host/base/log.h"
#include "host/base/text.h"
#include "host/engine/simulate.h"
#include "host/fit/chloride/profiles.h"
#include "host/fit/cracks/crack_corrosion.h"
#include "host/fit/cracks/crack_growth.h"
#include "host/fit/degradation/gamma.h"
#include "host/fit/degradation/two_stage.h"
#include "host/fit/distribution/extreme.h"
#include "host/fit/distribution/phase_type.h"
#include "host/report/summary.h"
#include "host/store/result_writer.h"
#include "host/study/verify.h"

namespace spall {

struct Access {
  static Job job(Document document, const Names& settings) {
    for (const auto& setting : settings) document.set(setting);
    Job made;
    made.checked_ = std::make_shared<CheckedJob>(std::move(document));
    return made;
  }
  static Results results(ResultFile file) {
    Results made;
    made.file_ = std::make_shared<ResultFile>(std::move(file));
    return made;
  }
  static const CheckedJob& of(const Job& job) { return *job.checked_; }
  static const ResultFile& of(const Results& results) { return *results.file_; }
};

namespace {

Curve public_curve(const Result& result) {
  const SimulatedCurve simulated = result.simulation ? result.simulation->curve : SimulatedCurve{};
  return {result.method(),     result.time(),       result.pf(),
          result.beta(),       simulated.std_error, simulated.lower,
          simulated.upper,     simulated.failures,  result.simulation ? result.simulation->paths() : 0,
          service_life(result)};
}

Fit fit_by_kind(const std::string& kind, const DataTable& table) {
  if (kind == "gamma") return fit_gamma(read_records(table, {}), {}).fit;
  if (kind == "two-stage") return fit_two_stage(read_records(table, {}), {}).fit;
  if (kind == "phase-type") return fit_phase_type(read_column(table, ""), {});
  if (kind == "extreme") return fit_extreme(read_column(table, ""), {});
  if (kind == "chloride") return fit_chloride(read_cores(table, {}), {});
  if (kind == "crack-corrosion") return fit_crack_corrosion(read_coupled(table, {}), {}).fit;
  if (kind == "crack-growth") return fit_crack_growth(read_records(table, {}), 0);
  refuse("unknown kind of fit '{}'", excerpt(kind));
}

}  // namespace

std::string version() { return SPALL_VERSION; }

Job Job::load(const Path& file, const Names& settings) { return Access::job(Document::load(file), settings); }
Job Job::parse(const std::string& toml, const Names& settings) {
  return Access::job(Document::parse(toml, "job"), settings);
}
std::string Job::toml() const { return checked_->resolved.to_toml(); }

Results Results::read(const Path& file) { return Access::results(read_results(file)); }
void Results::write(const Path& file) const { ResultWriter(file).write(*file_); }
Job Results::job() const { return Job::parse(file_->root.job); }
bool Results::complete() const { return file_->complete(); }

std::vector<Curve> Results::curves() const {
  std::vector<Curve> all;
  if (file_->root.has_curve()) all.push_back(public_curve(file_->root));
  for (const Case& one : file_->cases) {
    if (one.result.has_curve()) all.push_back(public_curve(one.result));
  }
  return all;
}

Results simulate(const Job& job, const SimulateOptions& options) {
  Engine engine({options.backend, "auto", options.threads});
  Simulation simulation;
  simulation.target_cov = options.target_cov;
  const std::string fault = simulate(Access::of(job), engine, simulation,
                                     {options.max_seconds > 0 ? options.max_seconds : kInfinity});
  if (!fault.empty()) throw SystemError(fault);
  for (const auto& warning : simulation.details.warnings) warn("{}", warning);
  return Access::results({Result(Access::of(job), simulation)});
}

Results solve(const Job& job, const std::string& method) {
  Result result(Access::of(job));
  result.keep(solve(Access::of(job), SolveOptions{method}));
  for (const auto& warning : details_of(result).warnings) warn("{}", warning);
  return Access::results({result});
}

Verdict verify(const Results& simulation, const std::string& method) {
  const Result& result = Access::of(simulation).root;
  if (!result.simulation) refuse("verify needs a single simulation");
  const Check check = verify(result, VerifyOptions{{method}}).at(0);
  return {check.consistent, check.max_relative_error, verdict(check, result.time_unit)};
}

Estimates fit(const std::string& kind, const Path& data) {
  const Fit fitted = fit_by_kind(kind, DataTable::load(data));
  Estimates estimates{{}, {}, fitted.log_likelihood, fitted.aic(), fitted.converged, fitted.details.warnings};
  for (const Parameter& parameter : fitted.parameters) {
    estimates.parameters[parameter.name] = parameter.value;
    if (!std::isnan(parameter.std_error)) estimates.std_errors[parameter.name] = parameter.std_error;
  }
  return estimates;
}

}  // namespace spall
