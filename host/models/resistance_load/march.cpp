#include "host/models/resistance_load/march.h"

#include "host/base/call.h"
#include "host/base/parallel.h"
#include "host/models/resistance_load/loss_grid.h"

namespace spall {
namespace {

/// The share of lives that meet a failing load, of `loads` expected with these chances each.
Matrix hit_share(const Matrix& exceedance, double loads) {
  return exceedance.unaryExpr([loads](double chance) {
    const double hazard = chance * loads;
    return hazard < 1e-4 ? hazard * (1 - hazard / 2) : -std::expm1(-hazard);
  });
}

/// Removes that share, and returns what was removed for each node. Summing that, rather than
/// taking the rest from 1, keeps small probabilities precise.
Eigen::RowVectorXd remove_share(Matrix& survivors, const Matrix& share) {
  Eigen::RowVectorXd removed = survivors.cwiseProduct(share).colwise().sum();
  survivors -= survivors.cwiseProduct(share);
  return removed;
}

}  // namespace

March::March(const MemberLaw& member, const OnsetLaw& onset, const std::vector<Strength>& nodes,
             const Values& times, int level)
    : member_(member), nodes_(nodes), onsets_(onset.on_mesh({0, times.back()})) {
  make_mesh(times, level);
  onsets_ = onset.on_mesh(mesh_);
  const double largest_mean = member.mean_loss_at(times.back() - onsets_[0].time);
  // A scatter under 0.03 % of the mean changes nothing that the grid could show.
  certain_ = member.process == kernel::LoadedMember::kDeterministic || largest_mean == 0 ||
             largest_mean > 1e7 * member.scale;
  monotone_ = member.process == kernel::LoadedMember::kGamma && !certain_;
  one_cohort_ = monotone_ && member.exponent == 1;
  window_.resize(mesh_.size());
  if (!certain_) make_windows(level);
}

void March::make_mesh(const Values& times, int level) {
  mesh_ = {0};
  const auto fill_to = [&](double end) {
    const double start = mesh_.back();
    // The hazard can change fast in relative terms just after time 0.
    const auto parts = static_cast<size_t>(std::ceil(
                           std::max(24 * (end - start) / times.back() - 1e-9, start == 0 ? 2.0 : 1.0)))
                       << level;
    for (size_t i = 1; i <= parts; ++i)
      mesh_.push_back(std::lerp(start, end, static_cast<double>(i) / static_cast<double>(parts)));
  };
  const double kink = onsets_.size() == 1 ? onsets_[0].time : 0;
  for (const double time : times) {
    if (kink > mesh_.back() + 1e-9 * time && kink < time * (1 - 1e-9)) fill_to(kink);
    fill_to(time);
    reported_.push_back(mesh_.size() - 1);
  }
}

void March::make_windows(int level) {
  cells_ = Index{64} << level;
  const auto range_at = [&](double time) {
    return loss_range(member_, nodes_, member_.mean_loss_at(time - onsets_[0].time), mesh_.back());
  };
  const LossRange last = range_at(mesh_.back());
  spacing_ = last.high / static_cast<double>(cells_ - 1);
  if (onsets_.size() > 1 || last.low < last.high / 4) return;

  // A narrow law would fall between the values of a grid from 0, so the grid moves with it.
  const std::vector<LossRange> ranges = map_to_vector(mesh_, range_at);
  double widest = 1e-4 * last.high;
  for (const auto& range : ranges) widest = std::max(widest, range.high - range.low);
  spacing_ = widest / static_cast<double>(cells_ - 2);
  window_ =
      map_to_vector(ranges, [&](const LossRange& range) { return static_cast<Index>(range.low / spacing_); });
}

double March::work() const {
  const auto cells = static_cast<double>(cells_);
  const auto nodes = static_cast<double>(nodes_.size());
  const double cohorts = one_cohort_ ? 1 : std::ceil(static_cast<double>(onsets_.size()) / 2);
  const double chances = 300 * nodes * (certain_ ? cohorts : cells);
  const double projections = certain_ || one_cohort_ ? 0 : 3000 * cells;
  return static_cast<double>(mesh_.size()) *
         (chances + projections + cohorts * cells * (monotone_ ? (cells / 2 + 100) * nodes : 2 * nodes));
}

const Vector& March::weights(double mean_loss, Index first, Index count) const {
  const std::lock_guard lock(mutex_);
  // Equal steps differ by rounding, which the key leaves out.
  const auto [entry, is_new] =
      weights_.try_emplace({static_cast<float>(mean_loss / member_.scale), first, count});
  if (is_new) entry->second = project_gamma(mean_loss / member_.scale, member_.scale, spacing_, first, count);
  return entry->second;
}

Vector March::losses_at(size_t step) const {
  return Vector::LinSpaced(cells_, static_cast<double>(window_[step]),
                           static_cast<double>(window_[step] + cells_ - 1)) *
         spacing_;
}

void March::admit(std::vector<Cohort>& cohorts, Eigen::RowVectorXd& waiting, double share, double onset,
                  size_t step) const {
  Matrix entering = waiting * share;
  waiting -= entering;
  if (monotone_)
    entering = weights(member_.mean_loss_at(mesh_[step] - onset), window_[step], cells_) * entering;
  if (one_cohort_ && !cohorts.empty()) {
    cohorts[0].survivors += entering;
  } else {
    cohorts.push_back({onset, entering});
  }
}

void March::grow(Cohort& cohort, size_t step) const {
  const double mean =
      member_.mean_loss_at(mesh_[step] - cohort.onset) - member_.mean_loss_at(mesh_[step - 1] - cohort.onset);
  const Index shift = window_[step] - window_[step - 1];
  const Index first = std::max<Index>(0, shift - cells_ + 1);
  cohort.survivors = add_increment(cohort.survivors, weights(mean, first, shift + cells_ - first), shift);
}

Matrix March::run_nodes(std::span<const Strength> nodes) const {
  Matrix pf(std::ssize(nodes), std::ssize(reported_));
  Eigen::RowVectorXd failed = Eigen::RowVectorXd::Zero(std::ssize(nodes));
  Eigen::RowVectorXd waiting =
      Eigen::RowVectorXd::Ones(std::ssize(nodes));  // survivors whose loss has not begun
  double not_begun = 1;
  std::vector<Cohort> cohorts;
  Matrix exceedance;
  auto onset = onsets_.begin();
  Index column = 0;

  for (size_t step = 0; step < mesh_.size(); ++step) {
    throw_if_stopped();
    const double time = mesh_[step];
    if (monotone_) {
      for (Cohort& cohort : cohorts) grow(cohort, step);
    }
    for (; onset != onsets_.end() && onset->time <= time * (1 + 2e-9); ++onset) {
      admit(cohorts, waiting, onset + 1 == onsets_.end() ? 1 : std::min(1.0, onset->weight / not_begun),
            onset->time, step);
      not_begun = std::max(not_begun - onset->weight, 1e-300);
    }
    if (!certain_ &&
        (step == 0 || member_.loads.intensity_growth != 0 || window_[step] != window_[step - 1])) {
      exceedance = load_exceedance(member_, nodes, losses_at(step), time);
    }
    const Matrix intact = load_exceedance(member_, nodes, Vector::Zero(1), time);
    const std::vector<Matrix> mean_exceedance = map_to_vector(cohorts, [&](const Cohort& cohort) -> Matrix {
      const double mean = member_.mean_loss_at(time - cohort.onset);
      if (certain_) return load_exceedance(member_, nodes, Vector::Constant(1, mean), time);
      return monotone_ ? Matrix() : Matrix(weights(mean, window_[step], cells_).transpose() * exceedance);
    });

    const auto apply_loads = [&](double half_step) {
      const double loads = member_.loads.rate(time) * half_step;
      const Matrix shared = monotone_ ? hit_share(exceedance, loads) : Matrix();
      for (size_t c = 0; c < cohorts.size(); ++c) {
        failed +=
            remove_share(cohorts[c].survivors, monotone_ ? shared : hit_share(mean_exceedance[c], loads));
      }
      const Eigen::RowVectorXd hit = waiting.cwiseProduct(hit_share(intact, loads));
      failed += hit;
      waiting -= hit;
    };
    if (step > 0) apply_loads((time - mesh_[step - 1]) / 2);
    if (step == reported_[static_cast<size_t>(column)]) pf.col(column++) = failed.transpose();
    if (step + 1 < mesh_.size()) apply_loads((mesh_[step + 1] - time) / 2);
  }
  return pf;
}

Matrix March::run() const {
  // The parts do not depend on the number of threads, so neither does the rounding.
  const size_t part = std::min<size_t>(64, (nodes_.size() + 1) / 2);
  Matrix pf(std::ssize(nodes_), std::ssize(reported_));
  parallel_for((nodes_.size() + part - 1) / part, [&](size_t i) {
    const auto nodes = std::span(nodes_).subspan(i * part, std::min(part, nodes_.size() - i * part));
    pf.middleRows(static_cast<Index>(i * part), std::ssize(nodes)) = run_nodes(nodes);
  });
  return pf;
}

}  // namespace spall
