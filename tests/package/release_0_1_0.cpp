// Uses every name of spall.h as released in 0.1.0, in each way that it allowed. It must compile and
// pass, unchanged, against every later release. It writes in the working folder.
#include <spall/error.h>
#include <spall/spall.h>

#include <cmath>
#include <cstdio>
#include <fstream>
#include <type_traits>

namespace {

const char* const kJob = R"(
model = "resistance-load"
time.horizon = 10
resistance.initial = 5
degradation = { process = "deterministic", mean_loss = 0 }
load = { frequency = 2, intensity = { distribution = "exponential", mean = 1 } }
target.pf = 0.05
)";

int failures = 0;

void expect(bool holds, const char* what) {
  if (holds) return;
  std::printf("FAILED: %s\n", what);
  ++failures;
}

template <class Error, class Action>
bool throws(const Action& action) {
  static_assert(std::is_base_of_v<std::runtime_error, Error>);
  try {
    action();
  } catch (const Error&) {
    return true;
  }
  return false;
}

void use_jobs() {
  std::ofstream("job.toml") << kJob;
  expect(spall::Job::load("job.toml").toml() == spall::Job::parse(kJob).toml(), "load and parse agree");
  const std::vector<std::string> settings{"time.horizon=7"};
  const spall::Job shorter = spall::Job::load(std::filesystem::path("job.toml"), settings);
  expect(shorter.toml().find("horizon = 7") != std::string::npos, "settings apply");
  expect(throws<spall::InputError>([] { spall::Job::parse(kJob, {"time.horizon=-1"}); }), "InputError");
}

void use_solutions() {
  const spall::Job job = spall::Job::parse(kJob);
  const spall::Curve exact = spall::solve(job).curve();
  expect(exact.method == "exact" && exact.time.size() == 10 && exact.beta.size() == 10, "a solved curve");
  expect(std::abs(exact.pf.back() - (1 - std::exp(-20 * std::exp(-5)))) < 1e-9, "the closed form");
  expect(exact.paths == 0 && exact.failures.empty() && exact.std_error.empty(), "no sampling");
  const std::optional<double> life = exact.service_life;
  expect(std::abs(life.value_or(0) - 3.806) < 0.01, "the service life");
  expect(spall::solve(job, {}).curve().pf == exact.pf, "an empty method");
  expect(spall::solve(job, "interval-product").curve().method == "interval-product", "a named method");
}

void use_simulations() {
  const spall::Job job = spall::Job::parse(kJob, {"simulation.paths=1e5"});
  const spall::Results run = spall::simulate(job);
  const spall::Curve curve = run.curve();
  const std::vector<std::uint64_t> counts = curve.failures;
  expect(run.complete() && curve.paths == 100'000 && run.curves().size() == 1, "a whole run");
  expect(curve.lower.back() < curve.pf.back() && curve.pf.back() < curve.upper.back(), "its interval");

  spall::SimulateOptions options;
  options.backend = "cpu";
  options.threads = 1;
  options.max_seconds = 600;
  expect(spall::simulate(job, options).curve().failures == counts, "options by field");
  expect(spall::simulate(job, {"cpu", 2, 0, 0}).curve().failures == counts, "options in order");
  expect(spall::simulate(job, {.target_cov = 0.1}).curve().paths < curve.paths, "options by name");

  run.write("run.h5");
  const spall::Results read = spall::Results::read("run.h5");
  expect(read.curve().failures == counts && read.job().toml() == job.toml(), "a stored run");
  expect(throws<spall::SystemError>([&] { run.write("run.h5/inside.h5"); }), "SystemError");

  const spall::Verdict verdict = spall::verify(run);
  expect(verdict.consistent && verdict.max_relative_error < 0.1 && !verdict.summary.empty(), "a verdict");
  const auto [consistent, error, summary] = spall::verify(run, "exact");
  expect(consistent && error == verdict.max_relative_error && summary == verdict.summary, "by a method");
  expect(spall::verify(run, {}).consistent, "by an empty method");
}

void use_fits_and_the_log() {
  std::vector<std::string> lines;
  spall::set_log_handler([&](const std::string& line) { lines.push_back(line); });
  std::ofstream("data.csv") << "time,value\n0,0\n1,1.013\n2,3.207\n3,NA\n4,6\n";
  const spall::Estimates fit = spall::fit("gamma", "data.csv");
  spall::set_log_handler(nullptr);
  expect(!lines.empty() && lines[0].starts_with("note: "), "a note on the missing reading");

  const std::map<std::string, double> parameters = fit.parameters;
  expect(std::abs(parameters.at("shape") * parameters.at("scale") - 1.5) < 1e-5, "the mean rate");
  expect(fit.converged && fit.std_errors.at("shape") > 0 && fit.warnings.empty(), "a sound fit");
  expect(std::abs(fit.aic - (4 - 2 * fit.log_likelihood)) < 1e-12, "its AIC");
  expect(throws<spall::InputError>([] { spall::fit("unknown", "data.csv"); }), "an unknown kind");
}

}  // namespace

int main() {
  expect(!spall::version().empty(), "a version");
  use_jobs();
  use_solutions();
  use_simulations();
  use_fits_and_the_log();
  return failures == 0 ? 0 : 1;
}
