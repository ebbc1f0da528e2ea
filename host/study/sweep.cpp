#include "host/study/sweep.h"

#include "host/base/call.h"
#include "host/base/log.h"
#include "host/base/parallel.h"
#include "host/base/text.h"

namespace spall {
namespace {

class SweepRun {
 public:
  SweepRun(ResultFile& sweep, const SweepControl& control) : sweep_(sweep), control_(control) {}

  void solve_cases() {
    const size_t block = 4 * static_cast<size_t>(available_threads());
    const Json& stored = sweep_.analytic_options;
    const SolveOptions options{sweep_.analytic_method,
                               stored.at("samples"),
                               {stored.at("rule"), stored.at("order"), stored.at("max_order")}};
    for (size_t first = 0; first < sweep_.cases.size() && !must_stop(); first += block) {
      parallel_for(std::min(block, sweep_.cases.size() - first), [&](size_t i) {
        Result& result = sweep_.cases[first + i].result;
        if (result.solutions.empty() && !must_stop())
          result.solutions = {solve_job(CheckedJob::from_resolved(result.job), options)};
      });
      report(static_cast<double>(first + block));
      if (checkpoint_due() <= 0) checkpoint();
    }
  }

  std::string simulate_cases(Engine& engine) {
    for (size_t i = 0; i < sweep_.cases.size() && !must_stop(); ++i) {
      Result& result = sweep_.cases[i].result;
      if (result.simulation && result.simulation->complete()) continue;
      Simulation simulation = result.simulation.value_or(new_simulation());
      RunControl run = control_.run;
      run.max_seconds -= watch_.seconds();
      run.on_progress = [&](double share) { report(static_cast<double>(i) + share); };
      run.on_checkpoint = [&](const Simulation& so_far) {
        result.simulation = so_far;
        checkpoint();
      };
      const CheckedJob job = CheckedJob::from_resolved(result.job);
      std::string fault = simulate(job, engine, simulation, run);
      result = Result(job, simulation);
      if (!fault.empty()) return fault;
      report(static_cast<double>(i + 1));
      if (checkpoint_due() <= 0) checkpoint();
    }
    return "";
  }

 private:
  Simulation new_simulation() const {
    Simulation simulation;
    simulation.target_cov = sweep_.target_cov;
    simulation.failure_time_samples = sweep_.cases.size() <= 1000 ? 500 : 0;
    simulation.trajectory_samples = sweep_.cases.size() <= 1000 ? 3 : 0;
    return simulation;
  }

  bool must_stop() const { return stop_requested() || watch_.seconds() >= control_.run.max_seconds; }
  double checkpoint_due() const {
    return last_checkpoint_ + control_.run.checkpoint_seconds - watch_.seconds();
  }

  void checkpoint() {
    const Stopwatch saving;
    if (control_.on_checkpoint) control_.on_checkpoint(sweep_);
    // Saving very many cases is slow, and must not take more than a fifth of the time.
    last_checkpoint_ =
        watch_.seconds() + std::max(0.0, 4 * saving.seconds() - control_.run.checkpoint_seconds);
  }

  void report(double cases_done) const {
    if (control_.run.on_progress)
      control_.run.on_progress(cases_done / static_cast<double>(sweep_.cases.size()));
  }

  ResultFile& sweep_;
  const SweepControl& control_;
  Stopwatch watch_;
  double last_checkpoint_ = 0;
};

}  // namespace

std::string apply_method(Document& job, const CaseList& cases, const std::string& method) {
  if (method.empty()) return "";
  const CheckedJob first(cases.apply(job, 0));
  Names names = map_to_vector(first.model->simulation_methods(), &Method::name);
  if (contains(names, lowercase(method))) {
    job.set("simulation.method", method, message("`method`"));
    return "";
  }
  for (const Method& analytic : analytic_methods(first)) names.push_back(analytic.name);
  if (!contains(names, lowercase(method)))
    refuse("`method`: this model has no method '{}'{}", excerpt(method), suggest(method, names));
  return lowercase(method);
}

ResultFile plan_sweep(Document job, const CaseList& cases, const SolveOptions& solving) {
  ResultFile sweep{
      {}, cases.keys, std::vector<Case>(cases.entries.size()), apply_method(job, cases, solving.method)};
  const PhaseTypeOptions& fitting = solving.phase_type;
  sweep.analytic_options = {{"samples", solving.samples},
                            {"rule", fitting.rule},
                            {"order", fitting.order},
                            {"max_order", fitting.max_order}};
  parallel_for(sweep.cases.size(), [&](size_t i) {
    std::optional<Quiet> quiet;
    if (i >= 100) quiet.emplace();  // by then the warnings only repeat
    const CheckedJob checked(cases.apply(job, i));
    if (!sweep.analytic_method.empty()) {
      choose_method(analytic_methods(checked), sweep.analytic_method, message("case {}: `method`", i + 1));
    } else if (!checked.fallback.empty()) {
      note("{}", checked.fallback);
    }
    sweep.cases[i] = {cases.values(checked.resolved, i), cases.entries[i].varied, Result(checked)};
  });
  sweep.root = sweep.cases[0].result;
  return sweep;
}

std::string run_sweep(ResultFile& sweep, Engine* engine, const SweepControl& control) {
  SPALL_EXPECT(engine != nullptr || !sweep.simulates());
  SweepRun run(sweep, control);
  try {
    if (sweep.analytic_method.empty()) return run.simulate_cases(*engine);
    run.solve_cases();
  } catch (const Cancelled&) {
    return "";  // the stop came in the midst of a case, and those before it stand
  }
  return "";
}

}  // namespace spall
