// The crack-repair model: see docs/models/crack-repair.md.
#include "host/models/model.h"

#include "host/models/crack_repair/repair.h"

namespace spall {
namespace {

class CrackRepairModel final : public Model {
  using Kernel = kernel::CrackRepairKernel;

 public:
  CrackRepairModel(const Section& root, const TimeGrid& grid) : Model(grid), crack_(root, grid) {}

  std::vector<Method> simulation_methods() const override {
    return {{"direct"}, {"importance", obstacle_to_shifts(crack_.inputs)}};
  }

  Plan weighted_plan(const Tuning& tuning) const override {
    Plan plan(grid());
    plan.set_kernel(store(plan, &tuning));
    return plan;
  }

  const RandomInputs& inputs() const override { return crack_.inputs; }

  Plan observed_plan(ObservedPlan observed) const override {
    const kernel::ObservedCrackRepair stored{store(observed.plan, &ObservedPlan::kByScores)};
    observed.plan.fails_beside_scores = true;
    return observed.finish(stored, stored.kernel.joint, crack_.inputs);
  }

  Plan plan(const std::string& /*method*/) const override {
    Plan plan(grid());
    Kernel stored = store(plan, nullptr);
    stored.instant_cells =
        plan.add_share({"pf_instant", "1", "share of structures in violation at this time"});

    const std::vector<Channel> traced = channels();
    const std::array sizes{crack_.inputs[{Kernel::kWidthLimit}].median(),
                           crack_.inputs[{Kernel::kCritical}].median(), 1.0};
    stored.channels = static_cast<kernel::u32>(traced.size());
    for (size_t c = 0; c < traced.size(); ++c) {
      stored.mean_cells[c] = plan.add_mean(
          {"mean_" + traced[c].name, traced[c].units, "mean " + traced[c].description}, sizes[c]);
      stored.inverse_size[c] = single(1 / sizes[c]);
    }

    store_contents(plan, stored);
    plan.set_kernel(stored);
    return plan;
  }

  std::vector<Method> analytic_methods() const override { return {{"fosm"}}; }
  Solution solve(const std::string& /*method*/) const override {
    return solve_repair_fosm(crack_, grid().times());
  }

  bool fails_only_at_steps() const override { return true; }

  std::vector<Channel> channels() const override {
    std::vector<Channel> all{{"width", "mm", "crack width"},
                             {"chloride", "as in the job", "chloride content at the bar"},
                             {"section", "1", "remaining share of the section"}};
    all.resize(crack_.has_corrosion ? 3 : 1);
    return all;
  }

  std::vector<Values> trajectory(const Trace& trace, Random& /*random*/) const override {
    const std::array at_start{crack_.history.empty() ? 0 : crack_.history[0], 0.0, 1.0};
    std::vector<Values> paths;
    for (size_t c = 0; c < channels().size(); ++c) {
      Values& path = paths.emplace_back(trace.values(c));
      path.insert(path.begin(), at_start[c]);
    }
    return paths;
  }

 private:
  Kernel store(Plan& plan, const Tuning* tuning) const {
    Kernel stored{};
    stored.joint = plan.joint(crack_.inputs, tuning, {{"crack", 0, 0}});
    for (size_t i = 0; i < Kernel::kInputCount; ++i) stored.given[i] = plan.input(crack_.inputs, {i});
    stored.order = static_cast<kernel::u32>(crack_.coefficients.size());
    std::transform(crack_.coefficients.begin(), crack_.coefficients.end(), stored.coefficients, single);
    std::transform(crack_.history.begin(), crack_.history.end(), stored.history, single);
    stored.steps = plan.points;
    stored.cycle = static_cast<kernel::u32>(crack_.cycle);
    stored.step_years = single(crack_.step_years);
    stored.limits_width = crack_.limits_width ? 1 : 0;
    plan.events_per_path = plan.points;
    return stored;
  }

  /// If all lives share them, and they fit a processor's cache.
  void store_contents(Plan& plan, Kernel& stored) const {
    constexpr kernel::u32 kMostSteps = 400;
    for (const size_t slot :
         {Kernel::kCover, Kernel::kSurfaceGrowth, Kernel::kSealedDiffusion, Kernel::kOpenDiffusion}) {
      if (!crack_.inputs[{slot}].is_constant() || stored.steps > kMostSteps) return;
    }
    const auto given = [&](size_t slot) { return crack_.inputs[{slot}].location(); };
    Values contents;
    for (kernel::u32 steps = 1; steps <= stored.steps; ++steps) {
      for (kernel::u32 open = 0; open <= steps; ++open) {
        const double dose = crack_.step_years * (open * given(Kernel::kOpenDiffusion) +
                                                 (steps - open) * given(Kernel::kSealedDiffusion));
        contents.push_back(given(Kernel::kSurfaceGrowth) * steps * crack_.step_years *
                           Kernel::share_of_surface(single(given(Kernel::kCover) / 2), single(dose)));
      }
    }
    stored.has_contents = 1;
    stored.contents = plan.store(contents);
    plan.sampling_scheme = 2;
  }

  RepairedCrack crack_;
};

}  // namespace

ModelType crack_repair_type() {
  return {"crack-repair",
          "crack-repair",
          {"limit_state", "crack", "repair", "ingress", "bar"},
          read_model<CrackRepairModel>,
          {{"repair.cycle", "time"},
           {"bar.loss_limit", "share"},
           {"ingress.critical", "content"},
           {"ingress.surface_growth", "content"}}};
}

}  // namespace spall
