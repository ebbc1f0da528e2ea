// A model in which corrosion starts by one cause, and the life ends then or at the limit of [corrosion].
#pragma once

#include "host/models/corrosion/stages.h"
#include "host/models/design_search.h"
#include "host/models/model.h"
#include "kernels/models/corrosion.h"

namespace spall {

class CorrosionModel : public Model {
 public:
  /// `cause` is the name of one of causes_of_corrosion.
  CorrosionModel(const Section& root, const TimeGrid& grid, const std::string& cause);

  std::vector<Method> simulation_methods() const override { return {{"direct"}, {"importance"}}; }
  Plan plan(const std::string& /*method*/) const override { return plan_with(nullptr); }
  Plan weighted_plan(const Tuning& tuning) const override { return plan_with(&tuning); }

  const RandomInputs& inputs() const override { return inputs_; }
  std::vector<Observable> observables() const override { return {initiation_->observable()}; }
  Plan observed_plan(ObservedPlan observed) const override;

  std::string obstacle_to_margin() const override;
  MarginInTime margin_in_time() const override;

  std::vector<Method> analytic_methods() const override;
  Solution solve(const std::string& method) const override;
  std::string obstacle_to_updating(const Observations& /*observations*/) const override { return ""; }
  Solution solve_updated(const Observations& observations) const override;

  bool can_fail_at_start() const override { return true; }
  double solve_start(const std::string& method) const override;
  bool has_whole_lives() const override { return true; }

  std::vector<Channel> channels() const override;
  std::vector<Values> trajectory(const Trace& trace, Random& random) const override;
  void describe_job(Details& details) const override;

 protected:
  virtual Plan plan_with(const Tuning* tuning) const;
  Margin margin_for(const std::string& method) const;
  Stages stages() const;

 private:
  kernel::CorrosionKernel store(Plan& plan, const Tuning* tuning) const;
  /// For a Scorer, with lives that end when corrosion starts.
  Plan plan_to_start() const;

  RandomInputs inputs_;
  std::unique_ptr<Initiation> initiation_;
  std::optional<Propagation> propagation_;
  double years_per_unit_;
};

}  // namespace spall
