#include "host/models/corrosion/model.h"

#include "host/models/corrosion/updated.h"
#include "host/models/margin_analysis.h"
#include "host/models/pilot/pilot.h"

namespace spall {
namespace {

constexpr double kHasteOfLimit = 2;
constexpr double kHasteOfStart = 4;

/// With one seed for every job, as an analytic result has none.
Density density_of(const Plan& scored) {
  return run_pilot(scored, 1, PilotScope::whole_curve).tuning().density;
}

/// The true curve never does, so that shows the method's error.
void warn_if_it_falls(Solution& solution, const std::string& method) {
  constexpr double kNotable = 0.99;
  for (size_t i = 1; i < solution.pf.size(); ++i) {
    if (!(solution.pf[i] < kNotable * solution.pf[i - 1])) continue;
    solution.details.warnings.push_back(message(
        "'{}' falls from {:.3g} to {:.3g} at time {:g}, which the true curve cannot; use `method=exact`",
        method, solution.pf[i - 1], solution.pf[i], solution.time[i]));
    return;
  }
}

}  // namespace

CorrosionModel::CorrosionModel(const Section& root, const TimeGrid& grid, const std::string& cause)
    : Model(grid) {
  for (const Cause& one : causes_of_corrosion()) {
    if (one.name == cause) initiation_ = one.read(root, grid, inputs_);
  }
  SPALL_EXPECT(initiation_ != nullptr);
  years_per_unit_ = grid.years_per_unit(root);
  if (root.has("corrosion")) propagation_.emplace(root, grid, initiation_->cover, inputs_);
  inputs_.correlate(root);
}

kernel::CorrosionKernel CorrosionModel::store(Plan& plan, const Tuning* tuning) const {
  kernel::CorrosionKernel stored{};
  stored.joint = plan.joint(inputs_, tuning);
  stored.initiation = initiation_->store(plan, inputs_);
  stored.reference_age_steps = single(initiation_->reference_age / grid().step);
  if (!propagation_) return stored;

  stored.propagation = propagation_->store(plan, inputs_);
  stored.year_steps = single(1 / years_per_unit_ / grid().step);
  stored.milestone = plan.add_milestone(kInitiationChannel, "initiation_std_error");
  return stored;
}

Stages CorrosionModel::stages() const {
  return propagation_ ? Stages{*initiation_, &*propagation_, kHasteOfLimit} : Stages{*initiation_};
}

Plan CorrosionModel::plan_with(const Tuning* tuning) const {
  Plan plan(grid());
  plan.set_kernel(store(plan, tuning));
  return plan;
}

Plan CorrosionModel::plan_to_start() const {
  Plan plan(grid());
  kernel::CorrosionKernel stored = store(plan, &ObservedPlan::kByScores);
  stored.propagation.limit = kernel::Propagation::kNone;
  plan.set_kernel(stored);
  return plan;
}

Plan CorrosionModel::observed_plan(ObservedPlan observed) const {
  const kernel::ObservedCorrosion stored{store(observed.plan, &ObservedPlan::kByScores),
                                         initiation_->store_readings(observed.plan, observed.observations)};
  return observed.finish(stored, stored.kernel.joint, inputs_);
}

std::string CorrosionModel::obstacle_to_margin() const {
  return inputs_.random().empty() ? "no input is random" : "";
}

MarginInTime CorrosionModel::margin_in_time() const {
  if (!propagation_) return {.margin = margin_for("form"), .is_plain = true};
  // The life less the time, on a scale that levels off at both ends: a life may be 0, or have no end.
  const auto levelled = [shortest = grid().horizon / 100, longest = 3 * grid().horizon](double time) {
    return std::log1p((shortest - longest) / (time + longest));
  };
  const auto margin = [this, levelled](const Values& values, double time) {
    return levelled(stages().time(values)) - levelled(time);
  };
  return {.margin = margin, .is_plain = true};
}

std::vector<Method> CorrosionModel::analytic_methods() const {
  const std::string obstacle = obstacle_to_margin();
  const std::string to_design_points = obstacle.empty() ? obstacle_of_laws(inputs_) : obstacle;
  return {{"exact"}, {"sorm", to_design_points}, {"form", to_design_points}, {"fosm", obstacle}};
}

Solution CorrosionModel::solve(const std::string& method) const {
  const Values times = grid().times();
  if (method != "exact") {
    Solution solution = solve_margin(method, inputs_, margin_for(method), times, *this);
    solution.kind = CurveKind::first_passage;  // the margin never rises
    warn_if_it_falls(solution, method);
    return solution;
  }
  return solve_on_few_times(times, [&](const Values& few) {
    Solution solution = solve_stages(stages(), inputs_, few, [this] { return density_of(scored_plan()); });
    if (propagation_) {
      const Solution start = solve_stages({*initiation_, nullptr, kHasteOfStart}, inputs_, few,
                                          [this] { return density_of(plan_to_start()); });
      solution.series = initiation_series(start.pf, start.error);
    }
    return solution;
  });
}

Solution CorrosionModel::solve_updated(const Observations& observations) const {
  const auto solve_at = [&](const Values& times) {
    UpdatedStages updated = solve_updated_stages(stages(), inputs_, observations, times);
    describe_update(observations, inputs_, updated.log_evidence, updated.moments, updated.solution.details);
    return updated.solution;
  };
  return solve_on_few_times(grid().times(), solve_at, observations.limit_times());
}

double CorrosionModel::solve_start(const std::string& method) const {
  if (method == "exact") return solve_stages(stages(), inputs_, {0}).pf[0];
  return solve_margin_at_start(method, inputs_, margin_for(method), *this);
}

Margin CorrosionModel::margin_for(const std::string& method) const {
  if (propagation_) {
    // The logarithm of the life over the time, kept finite at both ends.
    return [this, shortest = 1e-9 * grid().horizon](const Values& values, double time) {
      return std::log((std::min<double>(stages().time(values), kernel::kLatest) + shortest) /
                      (time + shortest));
    };
  }
  const auto margin = method == "fosm" ? &Initiation::usual_margin : &Initiation::depth_margin;
  return [this, margin](const Values& values, double time) { return (*initiation_.*margin)(values, time); };
}

std::vector<Channel> CorrosionModel::channels() const {
  std::vector<Channel> all{initiation_->channel()};
  if (propagation_ && propagation_->has_rate())
    all.push_back({"penetration", "um", "mean loss of the bar's radius"});
  return all;
}

std::vector<Values> CorrosionModel::trajectory(const Trace& trace, Random& /*random*/) const {
  const Values values = trace.inputs(inputs_);
  const Values times = grid().times_from_zero();
  const double cover = values[initiation_->cover.index];
  std::vector<Values> all{
      map_to_vector(times, [&](double time) { return initiation_->reading(values, time, cover); })};
  if (propagation_ && propagation_->has_rate()) {
    const double start = initiation_->time(values);
    all.push_back(
        map_to_vector(times, [&](double time) { return propagation_->penetration(values, time - start); }));
  }
  return all;
}

void CorrosionModel::describe_job(Details& details) const {
  details.facts.update(initiation_->derived_figures());
  if (propagation_)
    details.remarks.push_back(fmt::format("pf is the chance of {}.", propagation_->limit_text()));
  if (!inputs_.random().empty()) return;

  // The curve is then one jump, which the steps place only roughly.
  const Values values = inputs_.values({});
  const auto add_time = [&](const char* name, double time) {
    if (std::isfinite(time)) details.facts[name] = time;
  };
  add_time("initiation_time", initiation_->time(values));
  if (propagation_) add_time("limit_time", stages().time(values));
}

}  // namespace spall
