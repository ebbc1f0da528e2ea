// The resistance-load model: see docs/models/resistance-load.md.
#include "host/models/model.h"

#include "host/models/resistance_load/member.h"
#include "kernels/models/resistance_load.h"
#include "kernels/models/resistance_load_importance.h"
#include "kernels/models/resistance_load_ranked.h"

namespace spall {
namespace {

class ResistanceLoadModel final : public Model {
 public:
  ResistanceLoadModel(const Section& root, const TimeGrid& grid) : Model(grid), member_(root, grid) {}

  std::vector<Method> simulation_methods() const override {
    return {
        {"screened", monotone() ? "" : "it needs a loss that never falls, which gamma-nonmonotonic is not"},
        {"direct", obstacle_to_every_load()},
        {"importance", obstacle_to_scores()}};
  }

  Plan plan(const std::string& method) const override {
    Plan plan(grid());
    plan.events_per_path = method == "direct" ? 1 + loads() : screened_events();
    const kernel::LoadedMember stored = member_.store(plan, grid());
    if (method == "screened") {
      find_suspects(stored, plan);
      is_doubted() ? plan.set_kernel(kernel::DoubtedScreenedKernel{stored})
                   : plan.set_kernel(kernel::ScreenedKernel{stored});
    } else {
      is_doubted() ? plan.set_kernel(kernel::DoubtedDirectKernel{stored})
                   : plan.set_kernel(kernel::DirectKernel{stored});
    }
    return plan;
  }

  Plan weighted_plan(const Tuning& tuning) const override {
    if (tuning.own.empty()) return ranked_plan(tuning);
    if (is_doubted() || tuning.own.size() != 3 * size_t{kernel::kStrata})
      refuse("the stored density of importance sampling does not fit its job");
    Plan plan(grid());
    plan.events_per_path = screened_events();
    const kernel::LoadedMember stored = member_.store(plan, grid(), &tuning);
    if (monotone()) {
      plan.set_kernel(kernel::ScreenedImportanceKernel{stored, plan.store(tuning.own)});
    } else {
      plan.set_kernel(kernel::DirectImportanceKernel{stored, plan.store(tuning.own)});
    }
    return plan;
  }

  std::optional<Tuning> own_tuning() const override {
    if (is_doubted()) return std::nullopt;
    return tune_importance(member_, grid().horizon);
  }

  std::string obstacle_to_scores() const override { return monotone() ? "" : obstacle_to_every_load(); }

  const RandomInputs& inputs() const override { return member_.inputs; }

  std::vector<Observable> observables() const override {
    const std::string obstacle = monotone()
                                     ? ""
                                     : "is drawn afresh for each load by gamma-nonmonotonic, so a reading of "
                                       "it tells nothing of the next; use the process 'gamma'";
    std::vector<Observable> all{{"loss", true, false, obstacle}, {"resistance", true, false, obstacle}};
    for (const Cause& cause : causes_of_corrosion()) {
      const bool is_onset = member_.initiation && member_.initiation->observable().name == cause.observable;
      all.push_back(is_onset ? member_.initiation->observable()
                             : Observable{cause.observable, true, false,
                                          fmt::format(R"(needs degradation.onset = "{}")", cause.name)});
    }
    return all;
  }

  Plan observed_plan(ObservedPlan observed) const override {
    observed.plan.events_per_path = screened_events();
    return observed_member_plan(member_, grid(), std::move(observed));
  }

  std::vector<Method> analytic_methods() const override {
    std::string product = analytic_obstacle(member_);
    if (is_doubted()) product = "it would draw the errors of [[uncertainty]] afresh in each interval";
    if (member_.loads.frequency == 0) product = "there are no loads";
    if (loads() >= kMaxPoints)
      product = fmt::format("it has a point for each of {:.3g} expected loads, beyond the limit of 10,000",
                            loads());
    return {{"exact", analytic_obstacle(member_)}, {"interval-product", product}};
  }

  Solution solve(const std::string& method) const override {
    if (method == "interval-product") return solve_interval_product(member_, grid().horizon);
    return solve_on_few_times(grid().times(),
                              [&](const Values& times) { return solve_first_passage(member_, times); });
  }

  std::string obstacle_to_updating(const Observations& observations) const override {
    if (is_doubted()) return "it does not take both observations and [[uncertainty]] in this model";
    for (const Input input : {member_.resistance, member_.dead_load}) {
      if (observations.probe_of(input) != nullptr && member_.inputs.correlated(input))
        return fmt::format("'{}' is both read and correlated", member_.inputs.key(input));
    }
    return "";
  }

  Solution solve_updated(const Observations& observations) const override {
    return solve_on_few_times(
        grid().times(),
        [&](const Values& times) { return solve_updated_passage(member_, observations, times); },
        observations.limit_times());
  }

  std::vector<Channel> channels() const override {
    return {{"resistance", "as in the job", "remaining resistance"},
            {"loss", "1", "share of the initial resistance that is lost"}};
  }

  std::vector<Values> trajectory(const Trace& trace, Random& random) const override {
    using Traced = kernel::LoadedMember;
    const auto mean_at = [&](double time) {
      return member_.mean_loss_at(time - trace.value(Traced::kOnset));
    };
    const auto clock_at = [&](double time) { return mean_at(time) / member_.scale; };
    const Values times = grid().times_from_zero();
    Values loss;
    if (member_.process == Traced::kDeterministic) {
      loss = map_to_vector(times, mean_at);
    } else if (member_.process == Traced::kNonMonotonic) {
      loss = map_to_vector(times, [&](double time) {
        return member_.scale * std::exp(draw_log_gamma(clock_at(time), random));
      });
    } else {
      std::vector<Knot> knots = trace.knots(Traced::kLoss);
      for (Knot& knot : knots) knot.time = clock_at(knot.time);
      loss = fill_gamma_process(knots, map_to_vector(times, clock_at), member_.scale, random);
    }
    return {map_to_vector(loss, [&](double share) { return trace.value(Traced::kResistance) * (1 - share); }),
            loss};
  }

 private:
  bool is_doubted() const { return !member_.uncertainty.empty(); }
  bool monotone() const { return member_.process != kernel::LoadedMember::kNonMonotonic; }
  double loads() const { return member_.loads.expected(grid().horizon); }

  double screened_events() const { return monotone() ? 2 + std::log1p(loads()) : 1 + loads(); }

  std::string obstacle_to_every_load() const {
    if (loads() <= kMaxDrawnLoads) return "";
    return fmt::format("a life has {:.3g} loads, beyond the limit of 1e8 for drawing each", loads());
  }

  Plan ranked_plan(const Tuning& tuning) const {
    using Kernel = kernel::RankedLoadsKernel;
    constexpr double kBridgesToALoad = 8;
    constexpr double kEarliestOnsetScore = -8;
    Plan plan(grid());
    plan.events_per_path = screened_events() * (monotone() ? kBridgesToALoad : 1);
    std::vector<ScoredProcess> processes{{"load", Kernel::kFinalLoss, Kernel::kLoads}};
    if (member_.process != kernel::LoadedMember::kDeterministic)
      processes.push_back({"degradation", monotone() ? 1U : 0U, Kernel::kLoss});

    Kernel stored{member_.store(plan, grid(), &tuning, processes), 0, {}};
    if (member_.process == kernel::LoadedMember::kGamma) {
      const double onset =
          member_.initiation ? 0 : member_.inputs[member_.onset].from_score(kEarliestOnsetScore);
      const double shape = member_.mean_loss_at(grid().horizon - onset) / member_.scale;
      stored.final_shape = single(shape);
      stored.final_loss = plan.store_gamma(shape, member_.scale);
    }
    plan.set_kernel(stored);
    return plan;
  }

  MemberLaw member_;
};

}  // namespace

ModelType resistance_load_type() {
  return {"resistance-load",
          "girder",
          {"resistance", "degradation", "load", "chloride", "carbonation", kUncertaintyKey},
          read_model<ResistanceLoadModel>,
          {{"degradation.onset", "time"},
           {"load.frequency", "per time"},
           {"_growth", "share per time"},
           {"degradation.mean_loss", "share per time"},
           {"degradation.scale", "share"}},
          {"resistance.initial.mean=3800"}};
}

}  // namespace spall
