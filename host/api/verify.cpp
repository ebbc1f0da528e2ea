#include <spall/verify.h>

#include "host/api/request.h"
#include "host/api/results_state.h"
#include "host/base/log.h"
#include "host/forms/verify_forms.h"
#include "host/report/check_chart.h"

namespace spall {

struct Verification::State final : WholeOutput {
  std::string text() const override { return checks_text(results); }
  Table table() const override { return checks_table(results); }
  Json json() const override { return checks_json(results); }
  NamedCharts charts() const override { return by_title({check_chart(results.checks)}); }
  Names findings() const override {
    if (!results.is_sweep()) return map_to_vector(results.checks, &Check::summary);
    return {results.consistent() ? "Every case is consistent with its check."
                                 : "Some cases are NOT consistent with their check."};
  }

  CheckedResults results;
};

namespace {

CheckedResults check_stored(const NamedResults& stored, const VerifyOptions& options) {
  const ResultFile& file = stored.file;
  CheckedResults results;
  if (file.is_sweep()) {
    results.checks = verify_cases(file, options);
    results.case_values = map_to_vector(file.summaries(), &CaseSummary::values);
  } else {
    results.checks = verify_result(file.root, options);
    results.simulated_paths = file.root.simulation.value().paths();
  }
  if (results.checks.empty()) refuse("{}: no case has been run; finish it with `resume()`", stored.name);
  if (!file.complete()) note("{} is not complete; what it holds is verified", stored.name);
  return results;
}

Verification verify_results(const VerifyRequest& request) {
  VerifyOptions options{.methods = request.method,
                        .tolerance = checked_number("tolerance", request.tolerance, Range::non_negative),
                        .solve = checked_solver("", request.solver)};

  // The lock comes before the reading, so that what is read cannot change meanwhile.
  const Path file = file_of(request.results);
  if (request.store && file.empty()) refuse("`store` adds to a file, and these results are in memory");
  OutputGuard guard({}, true);
  Destination destination(guard, request.store && is_hdf5(file) ? file : Path());
  destination.keep_no_previous();
  const NamedResults stored = load_results(request.results);
  if (!stored.file.simulates()) refuse("{}: holds no simulation to verify", stored.name);
  for (const DataSource& curve : request.against)
    options.curves.push_back(read_given_curve(load_table(curve, request.table)));

  const auto state = std::make_shared<Verification::State>();
  state->results = check_stored(stored, options);
  if (destination.file() != nullptr) {
    destination.save(with_analytic_curves(stored.file, state->results.checks, destination.file()));
    state->saved.push_back({file});
  }

  Names doubts;
  for (const Check& check : state->results.checks) {
    const Names& own = check.reference.details.warnings;
    doubts.insert(doubts.end(), own.begin(), own.end());
  }
  state->warnings = warnings_of_call(doubts);
  return Verification(state);
}

}  // namespace

Verification::Verification(std::shared_ptr<const State> state) : Output(std::move(state)) {}
const Verification::State& Verification::state() const { return static_cast<const State&>(shared_state()); }

bool Verification::consistent() const { return state().results.consistent(); }

std::vector<Comparison> Verification::comparisons() const {
  return {state().results.checks.begin(), state().results.checks.end()};
}

Verification verify(const VerifyRequest& request, const Monitor& monitor) {
  return as_call(monitor, request.threads, [&] { return verify_results(request); });
}

Verdict verify(const Results& simulation, const std::string& method) {
  const Result& result = simulation.state().file.root;
  if (!result.simulation) refuse("verify needs a single simulation");
  const Check check = verify_result(result, {{method}}).at(0);
  return {check.consistent, check.max_relative_error, check.summary};
}

}  // namespace spall
