// The march with observations. A reading does not imply survival, so the lives that have failed go on with
// the others until the last one, apart by the period in which they failed.
#include "host/base/call.h"
#include "host/models/resistance_load/march.h"

namespace spall {

void March::read(const std::vector<const Probe*>& probes, std::span<const Strength> nodes, size_t step,
                 const std::vector<Survivors*>& all, Eigen::Ref<Vector> log_scales) const {
  const Matrix intact = evidence_->likelihood(probes, nodes, Vector::Zero(1), 0);
  const Matrix on_grid =
      certain_ ? Matrix() : evidence_->likelihood(probes, nodes, losses_at(step), spacing_);
  for (size_t c = 0; c < all[0]->cohorts.size(); ++c) {
    const double mean = member_.mean_loss_at(mesh_[step] - all[0]->cohorts[c].onset);
    const Matrix own =
        certain_ ? evidence_->likelihood(probes, nodes, Vector::Constant(1, mean), 0) : Matrix();
    for (Survivors* lives : all) lives->cohorts[c].survivors.array() *= (certain_ ? own : on_grid).array();
  }

  // Many readings would take the masses out of range.
  Eigen::RowVectorXd total = Eigen::RowVectorXd::Constant(std::ssize(nodes), 1e-300);
  for (Survivors* lives : all) {
    lives->waiting.array() *= intact.array();
    total += lives->total();
  }
  for (Survivors* lives : all) {
    lives->waiting.array() /= total.array();
    for (Cohort& cohort : lives->cohorts) cohort.survivors.array().rowwise() /= total.array();
  }
  log_scales += total.array().log().matrix().transpose();
}

Matrix March::run_observed_nodes(std::span<const Strength> nodes) const {
  const FailurePeriods& periods = evidence_->periods;
  const auto count = static_cast<Index>(periods.ends.size());
  Matrix results = Matrix::Zero(std::ssize(nodes), count + 1);
  Survivors standing{{}, Eigen::RowVectorXd::Ones(std::ssize(nodes))};
  std::map<Index, Survivors> fallen;
  Hazards hazards;
  auto reading = evidence_->readings.begin();
  Index period = 0;

  const auto take_loads = [&](double time, double half_step) {
    const double loads = member_.loads.rate(time) * half_step;
    Eigen::RowVectorXd failed = Eigen::RowVectorXd::Zero(std::ssize(nodes));
    const bool goes_on = reading != evidence_->readings.end();
    if (goes_on && periods.likelihoods[static_cast<size_t>(period)] > 0) {
      if (!fallen.contains(period)) fallen.emplace(period, standing.emptied());
      apply_loads(standing, hazards, loads, failed, &fallen.at(period));
      return;
    }
    apply_loads(standing, hazards, loads, failed, nullptr);
    if (!goes_on) results.col(period) += failed.transpose();
  };

  for (size_t step = 0; step < mesh_.size(); ++step) {
    throw_if_stopped();
    const double time = mesh_[step];
    const auto has_come = [&](double stop) { return stop <= time * (1 + 3e-9); };
    advance(standing, step);
    for (auto& lives : fallen) advance(lives.second, step);
    find_hazards(standing, nodes, step, hazards);
    if (step > 0) take_loads(time, (time - mesh_[step - 1]) / 2);

    for (; reading != evidence_->readings.end() && has_come(reading->first); ++reading) {
      std::vector<Survivors*> all{&standing};
      for (auto& lives : fallen) all.push_back(&lives.second);
      read(reading->second, nodes, step, all, results.col(count));
    }
    if (reading == evidence_->readings.end()) {
      for (const auto& [own, lives] : fallen) results.col(own) = lives.total().transpose();
      fallen.clear();
    }
    while (has_come(periods.ends[static_cast<size_t>(period)])) ++period;
    if (step + 1 < mesh_.size()) take_loads(time, (mesh_[step + 1] - time) / 2);
  }
  results.col(count - 1) = standing.total().transpose();
  results.leftCols(count) *= to_vector(periods.likelihoods).asDiagonal();
  return results;
}

}  // namespace spall
