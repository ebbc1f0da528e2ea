// The degradation model: see docs/models/degradation.md.
#include "host/models/model.h"

#include "host/base/parallel.h"
#include "host/models/degradation/stage.h"
#include "host/numerics/special.h"

namespace spall {
namespace {

/// The stages that are still to come.
struct Stages {
  Stages(const Section& root, const Conditions* conditions)
      : falls(root.has("falls_from")),
        when_new(falls ? root.number("falls_from") : 0),
        propagation(DegradationStage::read(root.table("propagation"), conditions, falls)) {
    if (!propagation.is_gamma)
      root.table("propagation").fail("process", "must be gamma; only the first stage can be a waiting time");
    propagation.from = when_new;
    if (root.has("initiation")) {
      const Section table = root.table("initiation");
      initiation = DegradationStage::read(table, conditions, falls);
      initiation->from = when_new;
      if (!initiation->until.is_constant())
        table.fail("until", "must be a number; only the failure level can be random");
      if (falls) check_order(table, *initiation, "falls_from");
      propagation.from = initiation->until.location();
    }
    if (falls || initiation)
      check_order(root.table("propagation"), propagation, initiation ? "initiation.until" : "falls_from");
    if (root.has("start")) start_from(root.table("start", {"level", "age"}));
  }

  void check_order(const Section& table, const DegradationStage& stage, std::string_view start) const {
    if (stage.way_to(stage.until.median()) > 0) return;
    table.fail("until", "must be {} {} ({}), got {}", falls ? "below" : "above", start, stage.from,
               stage.until.median());
  }

  void start_from(const Section& start) {
    const double level = start.number("level", falls ? Range::any : Range::non_negative);
    if (falls && level > when_new)
      start.fail("level", "must not be above falls_from ({}), got {}", when_new, level);
    if (propagation.way_to(level) >= 0) initiation.reset();
    DegradationStage& stage = initiation ? *initiation : propagation;
    const double mean_path_age = stage.is_gamma ? stage.duration_of(stage.way_to(level) / stage.scale) : 0;
    if (!stage.is_gamma && level != when_new && !start.has("age"))
      start.fail("", "give 'age', the time already spent in the Weibull stage");
    stage.age = start.has("age") ? start.number("age", Range::non_negative) : mean_path_age;
    if (stage.exponent == 1) stage.age = 0;
    stage.from = level;
  }

  double mean_life() const {
    return (initiation ? initiation->mean_duration() : 0) + propagation.mean_duration();
  }

  bool falls;
  double when_new;
  std::optional<DegradationStage> initiation;
  DegradationStage propagation;
};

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
        stages_(root, &conditions_),
        reference_(root, nullptr),
        level_(inputs_.add("propagation.until", stages_.propagation.until)) {
    inputs_.correlate(root);
  }

  std::vector<Method> simulation_methods() const override { return {{"direct"}, {"importance"}}; }
  Plan plan(const std::string& /*method*/) const override { return plan_with(nullptr); }
  Plan weighted_plan(const Tuning& tuning) const override { return plan_with(&tuning); }

  const RandomInputs& inputs() const override { return inputs_; }
  std::vector<Observable> observables() const override { return {{"level"}}; }

  Plan observed_plan(ObservedPlan observed) const override {
    Plan& plan = observed.plan;
    const std::vector<size_t> probes = observed.observations.quantity_probes();
    const Values times =
        map_to_vector(probes, [&](size_t i) { return observed.observations.probes[i].time; });
    const bool has_jump = !times.empty() && stages_.initiation && stages_.initiation->is_gamma;
    std::vector<ScoredProcess> processes{{"propagation", 1, 0}};
    if (stages_.initiation) processes.push_back({"initiation", has_jump ? 2U : 1U});
    const kernel::Joint joint = plan.joint(inputs_, &ObservedPlan::kByScores, processes);

    kernel::ObservedDegradation stored{};
    store_stages(plan, stored, true, !times.empty());
    if (has_jump) stages_.initiation->store_jump(plan, stored);
    stored.knots = observed.store_knots(times, times.size());
    observed.add_knot_scores();
    stored.first_probe = static_cast<kernel::u32>(observed.observations.probes.size() - probes.size());
    return observed.finish(stored, joint, inputs_);
  }

  std::vector<Method> analytic_methods() const override { return {{"exact"}}; }

  Solution solve(const std::string& /*method*/) const override {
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
    const bool nested = stages_.initiation && !inputs_.random().empty();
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
    using Traced = kernel::DegradationKernel;
    const Values times = grid().times_from_zero();
    const double first = trace.value(Traced::kInitiation);
    const auto change = std::lower_bound(times.begin(), times.end(), first);
    Values levels;
    if (stages_.initiation)
      levels = stages_.initiation->path({times.begin(), change}, first, stages_.propagation.from, random);
    const Values later =
        map_to_vector(Values(change, times.end()), [&](double time) { return time - first; });
    const Values rest = stages_.propagation.path(later, trace.value(Traced::kPropagation),
                                                 trace.value(Traced::kFailureLevel), random);
    levels.insert(levels.end(), rest.begin(), rest.end());
    return {levels};
  }

  Json conditions() const override { return conditions_.empty() ? Json::object() : Json(conditions_); }

 private:
  Plan plan_with(const Tuning* tuning) const {
    Plan plan(grid());
    kernel::DegradationKernel stored{};
    std::vector<ScoredProcess> processes{{"propagation", 1}};
    if (stages_.initiation) processes.push_back({"initiation", 1});
    stored.joint = plan.joint(inputs_, tuning, processes);
    store_stages(plan, stored, tuning != nullptr, false);
    plan.set_kernel(stored);
    return plan;
  }

  /// The last two as for DegradationStage::store.
  template <class Kernel>
  void store_stages(Plan& plan, Kernel& stored, bool shifted, bool any_part) const {
    if (stages_.initiation) stored.initiation = stages_.initiation->store(plan);
    stored.propagation = stages_.propagation.store(plan, shifted, any_part);
    stored.switch_level = single(stages_.propagation.from);
    stored.failure_level = plan.input(inputs_, level_);
    stored.steps_per_time = single(1 / grid().step);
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
  Stages stages_, reference_;
  RandomInputs inputs_;
  Input level_;
};

}  // namespace

ModelType degradation_type() {
  return {"degradation",
          "gamma-gamma",
          {"conditions", "falls_from", "initiation", "propagation", "start"},
          read_model<DegradationModel>,
          {{"start.age", "time"}}};
}

}  // namespace spall
