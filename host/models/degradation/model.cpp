// The degradation model: see docs/models/degradation.md.
#include "host/models/model.h"

#include "host/base/parallel.h"
#include "host/models/degradation/course.h"
#include "host/numerics/special.h"

namespace spall {
namespace {

Conditions read_conditions(const Section& root) {
  const Section table = root.table("conditions");
  Conditions conditions;
  for (const auto& name : table.keys()) {
    const Json& value = table.find("")->at(name);
    if (!value.is_number()) table.fail(name, "must be a number");
    table.check(name, conditions[name] = value, Range::any);
  }
  return conditions;
}

class DegradationModel final : public Model {
 public:
  DegradationModel(const Section& root, const TimeGrid& grid)
      : Model(grid),
        conditions_(read_conditions(root)),
        course_(root, conditions_),
        stages_(course_.usual),
        reference_(StagePair::read(root, nullptr)) {}

  std::vector<Method> simulation_methods() const override { return {{"direct"}, {"importance"}}; }
  Plan plan(const std::string& /*method*/) const override { return plan_with(nullptr); }
  Plan weighted_plan(const Tuning& tuning) const override { return plan_with(&tuning); }

  const RandomInputs& inputs() const override { return course_.inputs; }
  std::vector<Observable> observables() const override { return {{"level"}}; }

  Plan observed_plan(ObservedPlan observed) const override {
    Plan& plan = observed.plan;
    const std::vector<size_t> probes = observed.observations.quantity_probes();
    const Values times =
        map_to_vector(probes, [&](size_t i) { return observed.observations.probes[i].time; });
    const bool has_jump = !times.empty() && stages_.initiation && stages_.initiation->is_gamma;
    std::vector<ScoredProcess> processes{{"propagation", 1, 0}};
    if (stages_.initiation) processes.push_back({"initiation", has_jump ? 2U : 1U});
    const kernel::Joint joint = plan.joint(course_.inputs, &ObservedPlan::kByScores, processes);

    kernel::ObservedDegradation stored{};
    stored.course = course_.store(plan, grid(), true, !times.empty());
    if (has_jump) course_.store_jump(plan, stored);
    stored.knots = observed.store_knots(times, times.size());
    observed.add_knot_scores();
    stored.first_probe = static_cast<kernel::u32>(observed.observations.probes.size() - probes.size());
    return observed.finish(stored, joint, course_.inputs);
  }

  std::vector<Method> analytic_methods() const override { return {{"exact"}}; }

  std::string obstacle_to_updating(const Observations& observations) const override {
    for (const size_t i : observations.quantity_probes()) {
      const Probe& probe = observations.probes[i];
      if (stages_.initiation) return "it takes no readings of the level where there are two stages";
      if (std::isfinite(probe.lower) || std::isfinite(probe.upper) || !probe.soft_bounds.empty())
        return "it takes readings of the level as a value and an sd, and not as bounds";
    }
    return "";
  }

  Solution solve_updated(const Observations& observations) const override {
    Values kinks = observations.limit_times();
    for (const size_t i : observations.quantity_probes()) kinks.push_back(observations.probes[i].time);
    std::sort(kinks.begin(), kinks.end());
    kinks.erase(std::unique(kinks.begin(), kinks.end()), kinks.end());
    return solve_on_few_times(
        grid().times(), [&](const Values& times) { return solve_over_lives(course_, observations, times); },
        kinks);
  }

  Solution solve(const std::string& /*method*/) const override {
    if (course_.is_scattered()) return solve_updated({});
    const auto on_times = [&](const Values& times) {
      Values pf(times.size());
      Values error(times.size());
      parallel_for(times.size(), [&](size_t i) {
        const Integral integral = life_cdf(times[i]);
        pf[i] = integral.value;
        error[i] = integral.error + 1e-6 * integral.value;
      });
      return Solution(times, pf, error);
    };
    const bool nested = stages_.initiation && !course_.inputs.random().empty();
    Solution solution = nested ? solve_on_few_times(grid().times(), on_times) : on_times(grid().times());
    solution.details = acceleration();
    return solution;
  }

  bool can_fail_at_start() const override { return !stages_.initiation && solve_start("") > 0; }
  double solve_start(const std::string& /*method*/) const override {
    return stages_.propagation.passed_at_once();
  }

  bool has_whole_lives() const override { return true; }

  std::vector<Channel> channels() const override {
    return {{"level", "as in the job", "level of degradation"}};
  }

  std::vector<Values> trajectory(const Trace& trace, Random& random) const override {
    const StagePair own = course_.is_scattered()
                              ? course_.of_life(trace.inputs(course_.inputs, kernel::kDegradationInputs))
                              : stages_;
    const Values times = grid().times_from_zero();
    const double first = trace.value(kernel::kFirstDuration);
    const auto change = std::lower_bound(times.begin(), times.end(), first);
    Values levels;
    if (own.initiation)
      levels = own.initiation->path({times.begin(), change}, first, own.propagation.from, random);
    const Values later =
        map_to_vector(Values(change, times.end()), [&](double time) { return time - first; });
    const Values rest = own.propagation.path(later, trace.value(kernel::kSecondDuration),
                                             trace.value(kernel::kFailureLevel), random);
    levels.insert(levels.end(), rest.begin(), rest.end());
    return {levels};
  }

  Json conditions() const override { return conditions_.empty() ? Json::object() : Json(conditions_); }

 private:
  Plan plan_with(const Tuning* tuning) const {
    Plan plan(grid());
    std::vector<ScoredProcess> processes{{"propagation", 1}};
    if (stages_.initiation) processes.push_back({"initiation", 1});
    const kernel::Joint joint = plan.joint(course_.inputs, tuning, processes);
    kernel::Course stored = course_.store(plan, grid(), tuning != nullptr, false);
    if (tuning == nullptr && !course_.is_scattered()) {
      const bool has_first =
          stages_.initiation && stages_.initiation->store_duration(plan, stored.initiation);
      if (stages_.propagation.store_duration(plan, stored.propagation) || has_first) plan.sampling_scheme = 2;
    }
    if (course_.is_scattered()) {
      plan.set_kernel(kernel::ScatteredDegradationKernel{joint, stored});
    } else {
      plan.set_kernel(kernel::DegradationKernel{joint, stored});
    }
    return plan;
  }

  /// The convolution of the stages, as an average over the first one's normal score.
  Integral life_cdf(double time) const {
    if (!stages_.initiation) return {stages_.propagation.cdf(time), 0};
    const DegradationStage& first = *stages_.initiation;
    const double level = stages_.propagation.from;
    const double over = first.cdf(time, level);
    if (over < 1e-150) return {0, 0};
    return normal_average(
        [&](double z) { return stages_.propagation.cdf(std::max(0.0, time - first.duration_at(z, level))); },
        1e-7, normal_quantile(over));
  }

  Details acceleration() const {
    Table table{"stages",
                "Stages, against their reference conditions",
                {{"stage"}, {"process"}, {"mean_rate"}, {"mean_duration"}, {"acceleration_factor"}}};
    double life = 0;
    const auto add = [&](const char* name, const DegradationStage& stage, const DegradationStage& reference) {
      const double duration = stage.mean_duration();
      life += duration;
      table.rows.push_back({name, stage.is_gamma ? "gamma" : "weibull", stage.mean_rate(stage.until.median()),
                            duration, reference.mean_duration() / duration});
    };
    if (stages_.initiation)
      add("initiation", *stages_.initiation, reference_.initiation.value_or(*stages_.initiation));
    add("propagation", stages_.propagation, reference_.propagation);
    const double factor = reference_.mean_life() / life;
    return {{{"mean_life", life}, {"acceleration_factor", factor}, {"test_time_saved", 1 - 1 / factor}},
            {table}};
  }

  Conditions conditions_;
  DegradationCourse course_;
  const StagePair& stages_;  ///< the usual ones
  StagePair reference_;
};

}  // namespace

ModelType degradation_type() {
  return {"degradation",
          "gamma-gamma",
          {"conditions", "falls_from", "initiation", "propagation", "start", kUncertaintyKey},
          read_model<DegradationModel>,
          {{"start.age", "time"}}};
}

}  // namespace spall
