// The chance of failure by each time for given strengths, on one mesh of times and losses.
#pragma once

#include <mutex>

#include "host/models/resistance_load/averages.h"

namespace spall {

/// Carries the survivors forward in time. For the monotone process they are a density over the
/// loss, convolved with an increment at each step; otherwise one number, thinned by the mean hazard.
/// Half of a step's loads act at each of its ends, which is of second order in the step and stays
/// right when loads are so frequent that failure follows the loss at once.
class March {
 public:
  /// Each `level` halves the steps in time and in loss.
  March(const MemberLaw& member, const OnsetLaw& onset, const std::vector<Strength>& nodes,
        const Values& times, int level);

  /// A row for each node, a column for each time.
  Matrix run() const;
  /// A rough count of the arithmetic in run().
  double work() const;

 private:
  /// The lives that share an onset. With stationary increments all onsets join in one cohort.
  struct Cohort {
    double onset;
    Matrix survivors;  ///< a row for each loss (or a single one), a column for each node
  };

  void make_mesh(const Values& times, int level);
  void make_windows(int level);
  Matrix run_nodes(std::span<const Strength> nodes) const;
  void admit(std::vector<Cohort>& cohorts, Eigen::RowVectorXd& waiting, double share, double onset,
             size_t step) const;
  void grow(Cohort& cohort, size_t step) const;
  Vector losses_at(size_t step) const;
  const Vector& weights(double mean_loss, Index first, Index count) const;

  const MemberLaw& member_;
  const std::vector<Strength>& nodes_;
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
