// The chloride model: see docs/models/chloride.md.
#include "host/models/model.h"

#include "host/models/chloride/laws.h"
#include "host/models/chloride/updated.h"
#include "host/models/margin_analysis.h"
#include "kernels/models/chloride.h"

namespace spall {
namespace {

class ChlorideModel final : public Model {
 public:
  ChlorideModel(const Section& root, const TimeGrid& grid) : Model(grid), ingress_(root, grid, inputs_) {
    inputs_.correlate(root);
  }

  std::vector<Method> simulation_methods() const override { return {{"direct"}, {"importance"}}; }

  Plan plan(const std::string& /*method*/) const override { return plan_with(nullptr); }
  Plan weighted_plan(const Tuning& tuning) const override { return plan_with(&tuning); }
  std::optional<Tuning> unstored_tuning() const override {
    return Tuning{density_at_design_points(inputs_, depth_margin(), grid().times())};
  }

  const RandomInputs& inputs() const override { return inputs_; }
  std::vector<Observable> observables() const override { return {{kContent, true, true}}; }

  Plan observed_plan(ObservedPlan observed) const override {
    const kernel::ObservedChloride stored{store(observed.plan, &ObservedPlan::kByScores),
                                          ingress_.store_contents(observed.plan, observed.observations)};
    return observed.finish(stored, stored.kernel.joint, inputs_);
  }

  std::vector<Method> analytic_methods() const override {
    const std::string obstacle = inputs_.random().empty() ? "no input is random" : "";
    const std::string to_design_points = obstacle.empty() ? obstacle_of_laws(inputs_) : obstacle;
    return {{"exact"}, {"sorm", to_design_points}, {"form", to_design_points}, {"fosm", obstacle}};
  }

  Solution solve(const std::string& method) const override {
    const Values times = grid().times();
    if (method == "exact")
      return solve_on_few_times(times,
                                [&](const Values& few) { return solve_initiation(ingress_, inputs_, few); });
    Solution solution = solve_margin(method, inputs_, margin_for(method), times, *this);
    solution.kind = CurveKind::first_passage;  // the content never falls
    return solution;
  }

  std::string obstacle_to_updating(const Observations& /*observations*/) const override { return ""; }

  Solution solve_updated(const Observations& observations) const override {
    const auto solve_at = [&](const Values& times) {
      UpdatedInitiation updated = solve_updated_initiation(ingress_, inputs_, observations, times);
      describe_update(observations, inputs_, updated.log_evidence, updated.moments, updated.solution.details);
      return updated.solution;
    };
    return solve_on_few_times(grid().times(), solve_at, observations.limit_times());
  }

  bool can_fail_at_start() const override { return true; }

  double solve_start(const std::string& method) const override {
    if (method == "exact") return solve_initiation(ingress_, inputs_, {0}).pf[0];
    return solve_margin_at_start(method, inputs_, margin_for(method), *this);
  }

  bool has_whole_lives() const override { return true; }

  std::vector<Channel> channels() const override {
    return {{"chloride", "as in the job", "chloride content at the bar"}};
  }

  std::vector<Values> trajectory(const Trace& trace, Random& /*random*/) const override {
    using Traced = kernel::ChlorideIngress;
    const Values content = map_to_vector(grid().times_from_zero(), [&](double time) {
      const double length = std::pow(time / ingress_.reference_age, (1 - trace.value(Traced::kAgeing)) / 2);
      const double share = ingress_share(trace.value(Traced::kReach), length);
      return std::lerp(trace.value(Traced::kInitial), trace.value(Traced::kSurface), share);
    });
    return {content};
  }

 private:
  kernel::ChlorideKernel store(Plan& plan, const Tuning* tuning) const {
    const kernel::Joint joint = plan.joint(inputs_, tuning);
    return {joint, ingress_.store(plan, inputs_), single(ingress_.reference_age / grid().step)};
  }

  Plan plan_with(const Tuning* tuning) const {
    Plan plan(grid());
    plan.set_kernel(store(plan, tuning));
    return plan;
  }

  Margin margin_for(const std::string& method) const {
    if (method != "fosm") return depth_margin();
    return [this](const Values& x, double time) {
      return x[ingress_.critical.index] - ingress_.content(x, time);
    };
  }

  Margin depth_margin() const {
    return [this](const Values& values, double time) { return ingress_.depth_margin(values, time); };
  }

  RandomInputs inputs_;
  Ingress ingress_;
};

}  // namespace

ModelType chloride_type() { return {"chloride", "chloride", {"chloride"}, read_model<ChlorideModel>}; }

}  // namespace spall
