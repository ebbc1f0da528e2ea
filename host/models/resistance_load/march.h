// The chance of failure by each time for given strengths, on one mesh of times and losses.
#pragma once

#include <mutex>

#include "host/models/resistance_load/evidence.h"

namespace spall {

/// Carries the survivors forward in time. For the monotone process they are a density over the
/// loss, convolved with an increment at each step; otherwise one number, thinned by the mean hazard.
/// Half of a step's loads act at each of its ends, which is of second order in the step and stays
/// right when loads are so frequent that failure follows the loss at once.
class March {
 public:
  /// Each `level` halves the steps in time and in loss, and each of `more_for_loss` the second alone.
  March(const MemberLaw& member, const OnsetLaw& onset, const std::vector<Strength>& nodes,
        const Values& times, int level, const MemberEvidence* evidence = nullptr, int more_for_loss = 0);

  /// A row for each node, a column for each time. With evidence, whose stops are the times, a column has the
  /// lives that fail in each of its periods, weighted by their likelihood. A last one has the logarithm of
  /// the row's unit.
  Matrix run() const;
  /// The `more_for_loss` that this mesh calls for. Until a cell of loss is under the scale of the jumps, the
  /// error falls irregularly, and halving the time steps too is work for nothing.
  int halvings_to_resolve_jumps() const;
  /// A rough count of the arithmetic in run().
  double work() const;

 private:
  /// The lives that share an onset. With stationary increments all onsets join in one cohort.
  struct Cohort {
    double onset;
    Matrix survivors;  ///< a row for each loss (or a single one), a column for each node
  };

  /// Lives that go on in time together.
  struct Survivors {
    std::vector<Cohort> cohorts;
    Eigen::RowVectorXd waiting;  ///< those whose loss has not begun
    double not_begun = 1;
    size_t next_onset = 0;

    Eigen::RowVectorXd total() const;
    /// With none in it yet.
    Survivors emptied() const;
  };

  /// The chance that one load fails a life, at one step.
  struct Hazards {
    Matrix by_loss, intact;
    std::vector<Matrix> by_cohort;  ///< unless the loss is monotone
  };

  void make_mesh(const Values& times, int level);
  void make_windows(int level);
  Matrix run_nodes(std::span<const Strength> nodes) const;
  Matrix run_observed_nodes(std::span<const Strength> nodes) const;
  /// To this step from the one before, but for the loads.
  void advance(Survivors& lives, size_t step) const;
  void find_hazards(const Survivors& lives, std::span<const Strength> nodes, size_t step,
                    Hazards& hazards) const;
  /// Adds those that fail to `failed`, and to `fallen` if there is one.
  void apply_loads(Survivors& lives, const Hazards& hazards, double loads, Eigen::RowVectorXd& failed,
                   Survivors* fallen) const;
  /// Weighs all lives by the readings of this step, and brings their total back to 1.
  void read(const std::vector<const Probe*>& probes, std::span<const Strength> nodes, size_t step,
            const std::vector<Survivors*>& all, Eigen::Ref<Vector> log_scales) const;
  void admit(Survivors& lives, double share, double onset, size_t step) const;
  void grow(Cohort& cohort, size_t step) const;
  Vector losses_at(size_t step) const;
  const Vector& weights(double mean_loss, Index first, Index count) const;

  const MemberLaw& member_;
  const std::vector<Strength>& nodes_;
  const MemberEvidence* evidence_;
  Values mesh_;
  std::vector<size_t> reported_;  ///< places in the mesh
  std::vector<Onset> onsets_;
  bool monotone_, certain_, one_cohort_;
  Index cells_ = 1;
  double spacing_ = 0;
  std::vector<Index> window_;  ///< the first loss at each step, in spacings

  mutable std::mutex mutex_;
  mutable std::map<std::tuple<float, Index, Index>, Vector> weights_;
};

}  // namespace spall
