// The limit-state model: see docs/models/limit-state.md.
#include "host/models/model.h"

#include "host/base/log.h"
#include "host/models/limit_state/continuous.h"
#include "host/models/limit_state/grid_checks.h"
#include "host/models/limit_state/observed.h"
#include "host/models/limit_state/peaks.h"
#include "host/models/limit_state/screening_trial.h"
#include "host/models/margin_analysis.h"
#include "kernels/passage/search.h"

namespace spall {
namespace {

class LimitStateModel final : public Model {
 public:
  LimitStateModel(const Section& root, const TimeGrid& grid) : Model(grid), problem_(root, grid) {
    read_checks(root.table("simulation"));
    for (const char* key : {"margin", "variables", "processes", "expressions", "correlation"}) {
      if (problem_.uses_processes() && root.has(key)) keys_[key] = *root.find(key);
    }
  }

  std::vector<Method> simulation_methods() const override {
    // For a margin that does not change, one check is all the screening there can be.
    if (!changes()) return {{"direct"}, {"screened"}, {"importance", obstacle_to_weights()}};
    if (continuous_) return {{"screened"}, {"direct"}, {"importance", obstacle_to_weights()}};
    return {{"direct"},
            {"screened", fmt::format("it follows continuous time, and {}", why_on_grid())},
            {"importance", obstacle_to_weights()}};
  }

  std::optional<Method> quicker_method() const override {
    const std::string drawback = continuous_ ? drawback_of_screening(problem_, grid()) : "";
    return drawback.empty() ? std::nullopt : std::optional<Method>({"direct", drawback});
  }

  Plan plan(const std::string& method) const override {
    return continuous_ ? continuous_plan(problem_, grid(), method == "screened")
                       : grid_plan(problem_, grid(), nullptr);
  }

  Plan weighted_plan(const Tuning& tuning) const override {
    return continuous_ ? continuous_plan(problem_, grid(), true, &tuning)
                       : grid_plan(problem_, grid(), &tuning);
  }

  std::string obstacle_to_scores() const override {
    if (continuous_ || !problem_.uses_processes()) return "";
    return fmt::format("it follows processes in continuous time, and {}", why_on_grid());
  }

  std::optional<UnweightedPeaks> unweighted_peaks(uint64_t seed) const override {
    return find_unweighted_peaks(problem_, keys_, grid(), seed);
  }

  std::optional<Tuning> unstored_tuning() const override {
    if (continuous_) return std::nullopt;
    return Tuning{density_at_design_points(problem_.inputs, margin(),
                                           changes() ? grid().times_from_zero() : Values{0})};
  }

  const RandomInputs& inputs() const override { return problem_.inputs; }

  std::vector<Observable> observables() const override {
    std::string obstacle;
    if (changes() && !continuous_)
      obstacle = "follows a process, which is read in continuous time, and " + why_on_grid();
    if (grid().is_static) obstacle = "follows a process, so the job needs time.horizon";
    return observables_of(problem_, obstacle);
  }

  Plan observed_plan(ObservedPlan observed) const override {
    if (continuous_ || reads_processes(problem_, observed.observations))
      return observed_continuous_plan(problem_, grid(), std::move(observed));
    return observed_grid_plan(problem_, grid(), std::move(observed));
  }

  std::vector<Method> analytic_methods() const override {
    return {
        {"sorm", obstacle_to_design_points()}, {"form", obstacle_to_design_points()}, {"fosm", obstacle()}};
  }

  Solution solve(const std::string& method) const override {
    Solution solution = solve_margin(method, problem_.inputs, margin(), grid().times(), *this);
    if (!changes()) solution.kind = CurveKind::first_passage;
    return solution;
  }

  std::string obstacle_to_margin() const override { return obstacle(); }
  MarginInTime margin_in_time() const override {
    using enum MarginInTime::Checks;
    return {margin(), !changes() ? once : (continuous_ ? always : at_steps)};
  }

  bool can_fail_at_start() const override { return true; }
  double solve_start(const std::string& method) const override {
    return solve_margin_at_start(method, problem_.inputs, margin(), *this);
  }
  CurveKind simulated_kind() const override {
    return changes() && !continuous_ ? CurveKind::first_passage_at_steps : CurveKind::first_passage;
  }
  bool fails_only_at_steps() const override {
    return !continuous_ && problem_.expected_pulses(grid().horizon) == 0;
  }

  std::vector<Channel> channels() const override {
    return {{"margin", "as in the job", "margin between pulses, held from failure on"}};
  }

  std::vector<Values> trajectory(const Trace& trace, Random& /*random*/) const override {
    // A failure is the last point. It stands at the end of its step, and from then on.
    Values margins;
    for (const Knot& knot : trace.knots(kernel::kMarginChannel)) {
      margins.resize(std::min(static_cast<size_t>(std::ceil(knot.time)), margins.size()));
      margins.push_back(std::isfinite(knot.value) ? knot.value : 0);
    }
    const double last = margins.back();
    margins.resize(grid().points() + 1, last);
    return {margins};
  }

  void describe(const Values& pf, Details& details) const override {
    if (too_quick_ == nullptr) return;
    const double estimate = pf_between_steps(*too_quick_, grid(), pf.back() > 0 ? pf.back() : kSomeSmallPf);
    if (pf.back() > 0) details.facts["time_bias"] = estimate - pf.back();
    details.warnings.push_back(
        fmt::format("continuous time is out of reach, as {}, so the margin was checked only at the time "
                    "steps and pf is too low: if '{}' decides the failures, {}; describe its largest value "
                    "of each day or year as pulses instead",
                    why_on_grid(), too_quick_->name,
                    pf.back() > 0 ? fmt::format("the true pf at the horizon is about {:.2g}", estimate)
                                  : fmt::format("by a factor of about {:.2g}", estimate / kSomeSmallPf)));
  }

 private:
  /// At which to state the bias of a run that saw no failure.
  static constexpr double kSomeSmallPf = 1e-9;

  bool changes() const { return problem_.compiled.changes; }

  void read_checks(const Section& simulation) {
    if (!changes() && !simulation.has("checks")) return;
    // The first release knew only the grid, and its stored jobs do not say so.
    const bool asks_for_grid =
        simulation.choice("checks", {"continuous", "grid"}, simulation.is_of_stored_job() ? 1 : 0) == 1;
    for (size_t i = 0; i < problem_.processes.size(); ++i) {
      const ProcessLaw& process = problem_.processes[i];
      if (!problem_.uses(i) || process.sd == 0) continue;
      if (asks_for_grid && is_too_coarse_for(process, grid())) {
        warn(
            "{}: the time step of {} is too coarse for it, so peaks between the points are missed and Pf "
            "comes out low; leave out simulation.checks, or use a shorter step",
            process.place_of_time, grid().step);
      }
      const double shortest =
          too_quick_ != nullptr ? too_quick_->correlation_time : grid().horizon / kMostCorrelationTimes;
      if (!asks_for_grid && process.correlation_time < shortest) too_quick_ = &process;
    }
    continuous_ = changes() && !asks_for_grid && too_quick_ == nullptr;
  }

  std::string why_on_grid() const {
    if (too_quick_ == nullptr) return "simulation.checks is 'grid'";
    return fmt::format("a life holds {:.3g} correlation times of '{}', beyond the limit of 5e5",
                       grid().horizon / too_quick_->correlation_time, too_quick_->name);
  }

  std::string obstacle() const {
    if (!problem_.processes.empty())
      return "it is for margins in random variables alone, and this job has [processes]";
    return problem_.inputs.random().empty() ? "no variable is random" : "";
  }

  std::string obstacle_to_weights() const {
    return problem_.inputs.random().empty() && !problem_.uses_processes() ? "no variable is random"
                                                                          : obstacle_to_scores();
  }

  std::string obstacle_to_design_points() const {
    return obstacle().empty() ? obstacle_of_laws(problem_.inputs) : obstacle();
  }

  Margin margin() const {
    return [this](const Values& values, double time) { return problem_.margin(values, time); };
  }

  LimitStateProblem problem_;
  Json keys_;  ///< that state the problem, if it has processes
  bool continuous_ = false;
  const ProcessLaw* too_quick_ = nullptr;  ///< a process that puts continuous time out of reach
};

}  // namespace

ModelType limit_state_type() {
  return {.name = "limit-state",
          .example = "corroding-beam",
          .keys = {"margin", "variables", "processes", "expressions"},
          .read = read_model<LimitStateModel>,
          .often_failing = {"variables.L=8"},
          .simulation_keys = {"checks"},
          .may_be_static = true};
}

}  // namespace spall
