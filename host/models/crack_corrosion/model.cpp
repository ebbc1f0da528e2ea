// The crack-corrosion model: see docs/models/crack-corrosion.md.
#include "host/models/model.h"

#include "host/models/crack_corrosion/coupling.h"
#include "host/numerics/special.h"

namespace spall {
namespace {

class CrackCorrosionModel final : public Model {
  using Kernel = kernel::CrackCorrosionKernel;

 public:
  CrackCorrosionModel(const Section& root, const TimeGrid& grid) : Model(grid) {
    const Section current =
        root.table("current", {"initial", "peak", "spread", "crack_coupling", "base", "scale"});
    const Section crack =
        root.table("crack", {"initial", "damping", "current_coupling", "base", "scale", "limit"});
    // The parameters come first, so that each one's index is its place in Coupling.
    for (const auto& key : Coupling::kKeys) inputs_.read(root.table(key.table), key.name, key.range);
    crack_ = inputs_.read(crack, "initial", Range::non_negative, 0);
    current_ = inputs_.read(current, "initial", Range::non_negative, 0);
    limit_ = inputs_.read(crack, "limit", Range::positive);
    inputs_.correlate(root);

    const Section population = root.table("population", {"variability"});
    variability_ = population.number("variability", Range::non_negative, 0);
    if (variability_ > 1) population.fail("variability", "must lie between 0 and 1, got {}", variability_);
    const Section protection = root.table("protection", {"factor", "start"});
    factor_ = protection.number("factor", Range::non_negative, 1);
    protection.takes_steps_of("start", grid.step);
    first_protected_ = std::ceil(in_steps(protection.number("start", Range::non_negative, 0), grid.step));
  }

  std::vector<Method> simulation_methods() const override {
    return {{"direct"}, {"importance", obstacle_to_shifts(inputs_)}};
  }

  Plan weighted_plan(const Tuning& tuning) const override {
    Plan plan(grid());
    Kernel stored = store(plan, &tuning);
    stored.stop_at_failure = 1;
    plan.set_kernel(stored);
    return plan;
  }

  const RandomInputs& inputs() const override { return inputs_; }

  Plan observed_plan(ObservedPlan observed) const override {
    kernel::ObservedCrackCorrosion stored{store(observed.plan, &ObservedPlan::kByScores)};
    stored.kernel.stop_at_failure = 1;
    observed.plan.fails_beside_scores = true;
    return observed.finish(stored, stored.kernel.joint, inputs_);
  }

  Plan plan(const std::string& /*method*/) const override {
    Plan plan(grid());
    Kernel stored = store(plan);
    const std::array sizes{inputs_[limit_].median(), std::abs(inputs_[{Kernel::kPeak}].median()) +
                                                         std::sqrt(inputs_[{Kernel::kSpread}].median()) +
                                                         inputs_[current_].median()};
    for (const auto channel : {Kernel::kCrack, Kernel::kCurrent}) {
      const Channel traced = channels()[channel];
      stored.mean_cells[channel] =
          plan.add_mean({"mean_" + traced.name, traced.units, "mean " + traced.description}, sizes[channel]);
      stored.inverse_size[channel] = single(1 / sizes[channel]);
    }
    plan.set_kernel(stored);
    return plan;
  }

  bool can_fail_at_start() const override {
    return inputs_[crack_].from_score(kernel::kScoreReach) > inputs_[limit_].from_score(-kernel::kScoreReach);
  }
  double solve_start(const std::string& /*method*/) const override { return can_fail_at_start() ? 1 : 0; }

  bool has_whole_lives() const override { return true; }
  bool fails_only_at_steps() const override { return true; }

  std::optional<Plan> longer_plan() const override {
    const auto longest = static_cast<double>(std::clamp<size_t>(4 * grid().points(), 1000, kMaxPoints));
    Plan plan(TimeGrid{grid().step * longest, grid().step, grid().unit});
    Kernel stored = store(plan);
    stored.stop_at_failure = 1;
    plan.set_kernel(stored);
    return plan;
  }

  std::vector<Method> analytic_methods() const override {
    return {{"exact",
             variability_ > 0 || !inputs_.random().empty() ? "it needs constant parameters and no variability"
                                                           : "",
             grid().points() > 1}};
  }

  /// One integral, over the rise of the current.
  Solution solve(const std::string& /*method*/) const override {
    const Values x = inputs_.values({});
    Coupling coupling{};
    std::copy_n(x.begin(), coupling.values.size(), coupling.values.begin());
    const double length = std::min(grid().step, grid().horizon);
    const double crack = x[crack_.index];
    const double current = x[current_.index];
    const double shape =
        length * (first_protected_ == 0 ? factor_ : 1) * coupling.current_shape(crack, current);
    const Distribution rise(Distribution::Family::gamma, 0, shape > 1e-200 ? coupling.current_scale() : 0,
                            shape);
    const auto passes = [&](double z) {
      return gamma_q(length * coupling.crack_shape(crack, current + rise.from_score(z) / 2),
                     (x[limit_.index] - crack) / coupling.crack_scale());
    };
    const Integral pf = normal_average(passes, 1e-8);
    Solution solution({length}, {pf.value}, {pf.error});
    if (grid().points() > 1)
      solution.details.remarks.emplace_back(
          message("'exact' covers the first interval only; `run()` gives the rest."));
    return solution;
  }

  std::vector<Channel> channels() const override {
    return {{"crack", "mm", "crack width"}, {"current", "uA/cm2", "corrosion current"}};
  }

  std::vector<Values> trajectory(const Trace& trace, Random& /*random*/) const override {
    return {trace.values(Kernel::kCrack), trace.values(Kernel::kCurrent)};
  }

  void describe(const Values& pf, Details& details) const override {
    double mean = 0;
    double mean_square = 0;
    for (size_t i = 0; i < pf.size(); ++i) {
      const double share = (pf[i] - (i > 0 ? pf[i - 1] : 0)) / pf.back();
      mean += share * static_cast<double>(i + 1);
      mean_square += share * square(static_cast<double>(i + 1));
    }
    details.facts["inspections_mean"] = mean;
    details.facts["inspections_sd"] = std::sqrt(std::abs(mean_square - mean * mean));
    details.facts["share_cut_short"] = 1 - pf.back();
    if (pf.back() < 0.999 && pf.size() > 1)
      details.remarks.emplace_back(
          "The inspections to failure are those of the lives that ended within the horizon.");
  }

 private:
  Kernel store(Plan& plan, const Tuning* tuning = nullptr) const {
    Kernel stored{};
    std::vector<ScoredProcess> processes{{"current", 0, Kernel::kCurrent}, {"crack", 0, Kernel::kCrack}};
    if (variability_ > 0) processes.push_back({"population.variability", 0, Kernel::kVariability});
    stored.joint = plan.joint(inputs_, tuning, processes);
    for (size_t i = 0; i < Kernel::kParameters; ++i) stored.parameters[i] = plan.input(inputs_, {i});
    stored.initial_crack = plan.input(inputs_, crack_);
    stored.initial_current = plan.input(inputs_, current_);
    stored.limit = plan.input(inputs_, limit_);
    stored.variability = single(variability_);
    stored.protection_factor = single(factor_);
    stored.first_protected = static_cast<kernel::u32>(std::min<double>(first_protected_, kMaxPoints));
    stored.intervals = plan.points;
    stored.interval = single(grid().step);
    stored.last_interval = single(grid().step * (double{plan.end} - (plan.points - 1)));
    stored.end = plan.end;
    plan.events_per_path = 2.0 * static_cast<double>(grid().points());
    return stored;
  }

  RandomInputs inputs_;
  Input crack_, current_, limit_;
  double variability_, factor_, first_protected_;
};

}  // namespace

ModelType crack_corrosion_type() {
  return {"crack-corrosion",
          "crack-corrosion",
          {"current", "crack", "population", "protection"},
          read_model<CrackCorrosionModel>,
          {{"crack.initial", "mm"},
           {"crack.limit", "mm"},
           {"crack.scale", "mm"},
           {"current.initial", "uA/cm2"},
           {"current.peak", "uA/cm2"},
           {"current.scale", "uA/cm2"},
           {"population.variability", "share"},
           {"protection.start", "time"}}};
}

}  // namespace spall
