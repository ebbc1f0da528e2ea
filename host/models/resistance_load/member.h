// The parameters of a resistance-load job.
#pragma once

#include "host/job/uncertainty.h"
#include "host/models/corrosion/initiation.h"
#include "host/models/loads.h"
#include "host/models/updating/observed_plan.h"
#include "kernels/process/loaded_member.h"

namespace spall {

struct MemberLaw {
  using Process = kernel::LoadedMember::Process;

  MemberLaw(const Section& root, const TimeGrid& grid);

  /// The last two as for Plan::joint.
  kernel::LoadedMember store(Plan& plan, const TimeGrid& grid, const Tuning* tuning = nullptr,
                             const std::vector<ScoredProcess>& processes = {}) const;

  double mean_loss_at(double since_onset) const {
    return since_onset > 0 ? mean_loss * std::pow(since_onset, exponent) : 0;
  }
  /// The least intensity, before its growth, that fails the member.
  double capacity(double initial, double dead, double loss, double time) const {
    return (initial * (1 - loss) - dead) / loads.growth(time);
  }
  double onset_of(const Values& values) const {
    return initiation ? initiation->time(values) : values[onset.index];
  }
  bool has_random_onset() const { return initiation || !inputs[onset].is_constant(); }

  /// Under [[uncertainty]]: the law of the loads of a life, given the value of every input.
  Distribution intensity_of(const Values& values) const;

  RandomInputs inputs;
  size_t strength_inputs;  ///< the first so many are the resistance, the dead load and any errors
  Uncertainty uncertainty;
  Input resistance, dead_load, onset;
  std::unique_ptr<Initiation> initiation;  ///< stands in for `onset`
  Process process;
  double mean_loss;  ///< with the amplification
  double exponent;
  double scale = 0;
  Loads loads;
  double horizon;

 private:
  void read_errors(const Section& root);
  kernel::LoadDoubt store_doubt(Plan& plan) const;
  void read_onset(const Section& root, const TimeGrid& grid);

  Shift location_, log_scale_, shape_;  ///< of the loads
};

/// For the plan of the screened method, where that pays.
void find_suspects(const kernel::LoadedMember& member, Plan& plan);

Plan observed_member_plan(const MemberLaw& member, const TimeGrid& grid, ObservedPlan observed);

/// Why the analytic methods cannot take this job; empty if they can.
std::string analytic_obstacle(const MemberLaw& member);
Solution solve_first_passage(const MemberLaw& member, const Values& times);
Solution solve_updated_passage(const MemberLaw& member, const Observations& observations,
                               const Values& times);
Solution solve_interval_product(const MemberLaw& member, double horizon);

/// For the model's own importance kernel. Its `own` holds the strata: the starts, the lengths, then the
/// tilts.
Tuning tune_importance(const MemberLaw& member, double horizon);

}  // namespace spall
