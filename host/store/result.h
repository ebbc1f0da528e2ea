// The contents of a results file. Showing one needs no model: all that is shown is stored.
#pragma once

#include "host/engine/simulation.h"

namespace spall {

struct Result {
  Result() = default;
  explicit Result(const CheckedJob& checked)
      : job(checked.resolved.to_toml()),
        title(checked.title),
        model(checked.model_name),
        time_unit(checked.grid().unit),
        target_pf(checked.target_pf) {}

  /// A run that met its target for precision stores the path count at which it did.
  Result(const CheckedJob& checked, const Simulation& run) : Result(checked) {
    simulation = run;
    if (run.stop != Stop::target_cov) return;
    Document repeatable = checked.resolved;
    repeatable.set("simulation.paths", run.paths(), "");
    job = repeatable.to_toml();
  }

  /// In place of any other by the same method.
  void keep(const Solution& solution) {
    std::erase_if(solutions, [&](const Solution& stored) { return stored.method == solution.method; });
    solutions.push_back(solution);
  }

  std::string job;  ///< resolved, as TOML
  std::string title, model, time_unit;
  std::optional<double> target_pf;
  std::optional<Simulation> simulation;  ///< before its first path, its pf is undefined
  std::vector<Solution> solutions;

  bool has_curve() const { return simulation || !solutions.empty(); }
  /// Of the simulation if there is one, else of the first solution.
  const Values& time() const { return simulation ? simulation->curve.time : solutions.at(0).time; }
  const Values& pf() const { return simulation ? simulation->curve.pf : solutions.at(0).pf; }
  const Values& beta() const { return simulation ? simulation->curve.beta : solutions.at(0).beta; }
  const std::string& method() const { return simulation ? simulation->method : solutions.at(0).method; }
};

struct Case {
  Json values;         ///< by key
  std::string varied;  ///< in a one-at-a-time study, the key that this case moves
  Result result;
};

struct ResultFile {
  Result root;  ///< in a sweep, the first case's job and no curve
  Names keys = {};
  std::vector<Case> cases = {};
  std::string analytic_method = {};        ///< of a sweep; empty if it simulates
  Json analytic_options = Json::object();  ///< so that a resumed sweep solves as it began
  double target_cov = 0;                   ///< for each case of a sweep
  std::string written_by = SPALL_VERSION;

  bool is_sweep() const { return !cases.empty(); }
  bool simulates() const { return is_sweep() ? analytic_method.empty() : root.simulation.has_value(); }
  bool complete() const {
    const auto done = [](const Result& result) {
      return result.simulation ? result.simulation->complete() : result.has_curve();
    };
    return is_sweep() ? std::all_of(cases.begin(), cases.end(), [&](const Case& c) { return done(c.result); })
                      : done(root);
  }
};

/// Results with what to call them in messages: their file, if they came from one.
struct NamedResults {
  std::string name;
  ResultFile file;
};

}  // namespace spall
