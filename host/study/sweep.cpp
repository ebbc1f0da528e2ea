#include "host/study/sweep.h"

#include "host/base/call.h"
#include "host/base/log.h"
#include "host/base/parallel.h"
#include "host/base/text.h"
#include "host/store/format.h"

namespace spall {
namespace {

/// With more cases, their sampled lives would be most of the file.
constexpr size_t kMostCasesWithSamples = 1000;
/// By then the warnings on the cases' jobs only repeat.
constexpr size_t kMostCasesCheckedAloud = 100;

/// How many cases are in memory at once: enough to keep every thread busy.
size_t block_size() { return 4 * static_cast<size_t>(available_threads()); }

class SweepRun {
 public:
  SweepRun(ResultFile& sweep, const SweepControl& control)
      : sweep_(sweep), cases_(*sweep.cases), control_(control) {}

  void solve_cases() {
    const Json& stored = sweep_.analytic_options;
    SolveOptions options{sweep_.analytic_method,
                         stored.at("samples"),
                         {stored.at("rule"), stored.at("order"), stored.at("max_order")}};
    if (stored.contains("max_evaluations")) options.max_evaluations = stored.at("max_evaluations");
    const Call::TimeLimit limit(control_.run.max_seconds);
    for (size_t first = 0; first < cases_.size(); first += block_size()) {
      parallel_for(std::min(block_size(), cases_.size() - first),
                   [&](size_t i) { solve_case(first + i, options); });
      after_cases(first + block_size());
    }
  }

  std::string simulate_cases(Engine& engine) {
    for (size_t i = 0; i < cases_.size(); ++i) {
      if (cases_.summaries()[i].complete) continue;
      if (stop_requested() || watch_.seconds() >= control_.run.max_seconds) break;
      if (std::string fault = simulate_case(i, engine); !fault.empty()) return fault;
      after_cases(i + 1);
    }
    return "";
  }

 private:
  void solve_case(size_t index, const SolveOptions& options) {
    if (cases_.summaries()[index].complete) return;
    Case one = cases_.at(index);
    one.problem.clear();
    try {
      one.result.keep(solve_job(CheckedJob::from_resolved(one.result.job), options));
    } catch (const InputError& error) {
      one.problem = error.what();
    }
    cases_.put(index, one);
  }

  std::string simulate_case(size_t index, Engine& engine) {
    Case one = cases_.at(index);
    one.problem.clear();
    const CheckedJob job = CheckedJob::from_resolved(one.result.job);
    const auto keep = [&](const Simulation& so_far) {
      if (so_far.paths() > 0) one.result.keep(job, so_far);
      cases_.put(index, one);
    };

    RunControl run = control_.run;
    run.max_seconds -= watch_.seconds();
    run.on_progress = [&](double share) { report(static_cast<double>(index) + share); };
    run.on_checkpoint = [&](const Simulation& so_far) {
      keep(so_far);
      checkpoint();
    };

    Simulation simulation = one.result.simulation.value_or(new_simulation());
    std::string fault;
    try {
      fault = simulate(job, engine, simulation, run);
    } catch (const InputError& error) {
      if (one.result.simulation) throw;  // its stored paths are refused, as those of every case would be
      one.problem = error.what();
    }
    keep(simulation);
    return fault;
  }

  Simulation new_simulation() const {
    const bool sampled = cases_.size() <= kMostCasesWithSamples;
    Simulation simulation;
    simulation.target_cov = sweep_.target_cov;
    simulation.failure_time_samples = sampled ? 500 : 0;
    simulation.trajectory_samples = sampled ? 3 : 0;
    return simulation;
  }

  void after_cases(size_t done) {
    report(static_cast<double>(done));
    if (watch_.seconds() >= last_checkpoint_ + control_.run.checkpoint_seconds) checkpoint();
  }

  void checkpoint() {
    const Stopwatch saving;
    if (control_.on_checkpoint) control_.on_checkpoint(sweep_);
    // Saving very many cases is slow, and must not take more than a fifth of the time.
    last_checkpoint_ =
        watch_.seconds() + std::max(0.0, 4 * saving.seconds() - control_.run.checkpoint_seconds);
  }

  void report(double cases_done) const {
    if (control_.run.on_progress) control_.run.on_progress(cases_done / static_cast<double>(cases_.size()));
  }

  ResultFile& sweep_;
  Cases& cases_;
  const SweepControl& control_;
  Stopwatch watch_;
  double last_checkpoint_ = 0;
};

}  // namespace

std::string apply_method(Document& job, const CaseList& cases, const std::string& method) {
  if (method.empty()) return "";
  const CheckedJob first(cases.apply(job, 0));
  Names names = map_to_vector(first.model->simulation_methods(), &Method::name);
  names.emplace_back(kAutoMethod);
  if (contains(names, lowercase(method))) {
    job.set("simulation.method", method, message("`method`"));
    return "";
  }
  for (const Method& analytic : analytic_methods(first)) names.push_back(analytic.name);
  if (!contains(names, lowercase(method)))
    refuse("`method`: this model has no method '{}'{}", excerpt(method), suggest(method, names));
  return lowercase(method);
}

SweepPlan::SweepPlan(Document job, CaseList cases, const SolveOptions& solving, double target_cov)
    : job_(std::move(job)), cases_(std::move(cases)) {
  const PhaseTypeOptions& fitting = solving.phase_type;
  head_.keys = cases_.keys;
  head_.target_cov = target_cov;
  head_.analytic_method = apply_method(job_, cases_, solving.method);
  head_.analytic_options = {{"samples", solving.samples},
                            {"rule", fitting.rule},
                            {"order", fitting.order},
                            {"max_order", fitting.max_order}};
  if (solving.max_evaluations) head_.analytic_options["max_evaluations"] = *solving.max_evaluations;

  parallel_for(cases_.entries.size(), [&](size_t i) {
    std::optional<Quiet> quiet;
    if (i >= kMostCasesCheckedAloud) quiet.emplace();
    const CheckedJob checked(cases_.apply(job_, i));
    if (!head_.analytic_method.empty()) {
      choose_method(analytic_methods(checked), head_.analytic_method, message("case {}: `method`", i + 1));
    } else if (!checked.fallback.empty()) {
      note("{}", checked.fallback);
    }
    if (i == 0) head_.root = Result(checked);
  });
  // Titles that name the cases do not name the sweep.
  if (contains(cases_.keys, "title")) {
    const Json* own = job_.find("title");
    head_.root.title = own != nullptr ? Table::cell_text(*own) : "";
  }
}

ResultFile SweepPlan::lay_out(const OutputFile* output) const {
  ResultFile sweep = head_;
  sweep.cases = new_cases(head_, output);
  const Quiet quiet;
  for (size_t i = 0; i < cases_.entries.size(); ++i) {
    throw_if_stopped();
    const CheckedJob checked(cases_.apply(job_, i));
    sweep.cases->put(i, {cases_.values(checked.resolved, i), cases_.entries[i].varied, Result(checked)});
  }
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
