// What the rest of spall knows of a model.
#pragma once

#include "host/models/margin.h"
#include "host/models/solution.h"
#include "host/models/trajectory.h"
#include "host/models/updating/observed_plan.h"

namespace spall {

struct Method {
  std::string name;
  std::string obstacle = {};  ///< why it does not apply to this job; empty if it does
  bool stops_short = false;   ///< its curve ends before the horizon
};

class Model {
 public:
  explicit Model(TimeGrid grid) : grid_(std::move(grid)) {}
  virtual ~Model() = default;
  Model(const Model&) = delete;
  Model& operator=(const Model&) = delete;

  /// The default is the first that applies.
  virtual std::vector<Method> simulation_methods() const = 0;
  /// A method to take in place of that default, for this job, with what stands against the default.
  virtual std::optional<Method> quicker_method() const { return std::nullopt; }
  /// For any of those but "importance".
  virtual Plan plan(const std::string& method) const = 0;

  /// A plan whose lives are a function of normal scores: see Plan::joint. It needs no means or trajectories.
  virtual Plan weighted_plan(const Tuning& tuning) const = 0;
  /// The same with no density, for a Scorer.
  Plan scored_plan() const { return weighted_plan({}); }
  /// Why the model has no such plan for this job; empty if it has.
  virtual std::string obstacle_to_scores() const { return ""; }
  /// That of a method of the model's own, which is used unless the pilot's is better.
  virtual std::optional<Tuning> own_tuning() const { return std::nullopt; }
  /// What importance sampling drew from in results of formats 1 and 2, which do not hold it.
  virtual std::optional<Tuning> unstored_tuning() const { return own_tuning(); }
  virtual std::optional<UnweightedPeaks> unweighted_peaks(uint64_t /*seed*/) const { return std::nullopt; }

  virtual const RandomInputs& inputs() const = 0;
  /// What can be read of a life, beside those.
  virtual std::vector<Observable> observables() const { return {}; }
  virtual Plan observed_plan(ObservedPlan observed) const = 0;

  /// The most accurate first.
  virtual std::vector<Method> analytic_methods() const = 0;
  virtual Solution solve(const std::string& method) const = 0;

  /// Why the job is no margin in random variables and time; empty if it is.
  virtual std::string obstacle_to_margin() const {
    return "it is for margins in random variables and time, and this model has random processes";
  }
  virtual MarginInTime margin_in_time() const { return {}; }

  /// Why `exact` does not take these observations; empty if it does.
  virtual std::string obstacle_to_updating(const Observations& /*observations*/) const {
    return "it takes no observations in this model";
  }
  /// By `exact`, with its start and the details of describe_update.
  virtual Solution solve_updated(const Observations& /*observations*/) const { return {}; }

  /// Whether a life can be over at time 0.
  virtual bool can_fail_at_start() const { return false; }
  /// The chance of that, by an analytic method; undefined where it gives none.
  virtual double solve_start(const std::string& /*method*/) const { return 0; }
  virtual CurveKind simulated_kind() const { return CurveKind::first_passage; }

  /// Whether paths can report failure times past the horizon too.
  virtual bool has_whole_lives() const { return false; }
  /// The plan that does so, if the direct one does not.
  virtual std::optional<Plan> longer_plan() const { return std::nullopt; }

  /// Whether a failure shows only at the end of a time step, as at an inspection.
  virtual bool fails_only_at_steps() const { return false; }

  /// What a trajectory shows, the most telling first.
  virtual std::vector<Channel> channels() const = 0;
  /// One list for each channel, at time 0 and at each time of the grid.
  virtual std::vector<Values> trajectory(const Trace& trace, Random& random) const = 0;
  /// Constants that are written beside the trajectories, for fitting their effects.
  virtual Json conditions() const { return Json::object(); }

  /// Adds what follows from the job alone, to any result.
  virtual void describe_job(Details& /*details*/) const {}
  /// Adds what follows from a simulated curve.
  virtual void describe(const Values& /*pf*/, Details& /*details*/) const {}

  const TimeGrid& grid() const { return grid_; }

 private:
  TimeGrid grid_;
};

/// Against importance sampling, for a model whose processes have no scores.
inline std::string obstacle_to_shifts(const RandomInputs& inputs) {
  return inputs.random().empty() ? "in this model it shifts the random inputs, and the job has none" : "";
}

struct ModelType {
  std::string name;
  std::string example;  ///< the file in inputs/ that `spall init` prints, without its ending
  Names keys;           ///< at the top level of a job, beside the common ones
  std::unique_ptr<Model> (*read)(const Section& root, const TimeGrid& grid);
  /// The units of keys whose names carry none, by their endings: "mm" and the like; "time", "per time" and
  /// "share per time", in the job's unit of time; "share"; or "content", in the user's unit, which may be %.
  std::map<std::string, std::string> units = {};
  /// Settings under which a good share of the example's lives fail, if few do without them. For `selftest`.
  Names often_failing = {};
  Names simulation_keys = {};  ///< in [simulation], beside the common ones
  bool may_be_static = false;  ///< whether a job may leave out [time]
};

template <class Concrete>
std::unique_ptr<Model> read_model(const Section& root, const TimeGrid& grid) {
  return std::make_unique<Concrete>(root, grid);
}

const std::vector<ModelType>& model_types();

/// The text of each file in inputs/, by its name without the ending.
const std::map<std::string, std::string_view>& example_jobs();

}  // namespace spall
