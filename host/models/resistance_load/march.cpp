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
             const Values& times, int level, const MemberEvidence* evidence, int more_for_loss)
    : member_(member), nodes_(nodes), evidence_(evidence), onsets_(onset.on_mesh({0, times.back()})) {
  make_mesh(times, level);
  onsets_ = onset.on_mesh(mesh_);
  if (onsets_.size() > 1 && member.mean_loss > 0) {
    // Before this, all is lost by time 0. A heavy tail would otherwise set the grid, and hide all scatter.
    const double earliest = -std::pow((8 + 128 * member.scale) / member.mean_loss, 1 / member.exponent);
    for (Onset& one : onsets_) one.time = std::max(one.time, earliest);
  }
  const double largest_mean = member.mean_loss_at(times.back() - onsets_[0].time);
  // A scatter under 0.03 % of the mean changes nothing that the grid could show.
  certain_ = member.process == kernel::LoadedMember::kDeterministic || largest_mean == 0 ||
             largest_mean > 1e7 * member.scale;
  monotone_ = member.process == kernel::LoadedMember::kGamma && !certain_;
  one_cohort_ = monotone_ && member.exponent == 1;
  window_.resize(mesh_.size());
  if (!certain_) make_windows(level + more_for_loss);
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
    if (time > 0) fill_to(time);
    reported_.push_back(mesh_.size() - 1);
  }
}

void March::make_windows(int level) {
  cells_ = Index{64} << level;
  const bool is_read = evidence_ != nullptr && !evidence_->readings.empty();
  const LossRange beyond = is_read ? evidence_->excursions(nodes_, onsets_[0].time) : LossRange{0, 0};
  const auto range_at = [&](double time) {
    const LossRange range =
        loss_range(member_, nodes_, member_.mean_loss_at(time - onsets_[0].time), mesh_.back(), !is_read);
    return LossRange{std::max(range.low - beyond.low, 0.0), range.high + beyond.high};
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

int March::halvings_to_resolve_jumps() const {
  constexpr int kMost = 2;
  if (!one_cohort_ || onsets_.size() == 1) return 0;
  return std::clamp(static_cast<int>(std::ceil(std::log2(1.5 * spacing_ / member_.scale))), 0, kMost);
}

double March::work() const {
  const auto cells = static_cast<double>(cells_);
  const auto nodes = static_cast<double>(nodes_.size());
  double cohorts = one_cohort_ ? 1 : std::ceil(static_cast<double>(onsets_.size()) / 2);
  if (evidence_ != nullptr && !evidence_->readings.empty()) {
    // The lives that fail before the last reading go on until it.
    const FailurePeriods& periods = evidence_->periods;
    const double last = evidence_->readings.rbegin()->first;
    double copies = 1;
    for (size_t i = 1; periods.ends[i] < last; ++i)
      copies += periods.likelihoods[i] > 0 ? (last - periods.ends[i - 1]) / mesh_.back() : 0;
    cohorts *= copies;
  }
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

Eigen::RowVectorXd March::Survivors::total() const {
  Eigen::RowVectorXd sum = waiting;
  for (const Cohort& cohort : cohorts) sum += cohort.survivors.colwise().sum();
  return sum;
}

March::Survivors March::Survivors::emptied() const {
  Survivors none = *this;
  none.waiting.setZero();
  for (Cohort& cohort : none.cohorts) cohort.survivors.setZero();
  return none;
}

void March::admit(Survivors& lives, double share, double onset, size_t step) const {
  Matrix entering = lives.waiting * share;
  lives.waiting -= entering;
  if (monotone_)
    entering = weights(member_.mean_loss_at(mesh_[step] - onset), window_[step], cells_) * entering;
  if (one_cohort_ && !lives.cohorts.empty()) {
    lives.cohorts[0].survivors += entering;
  } else {
    lives.cohorts.push_back({onset, entering});
  }
}

void March::grow(Cohort& cohort, size_t step) const {
  const double mean =
      member_.mean_loss_at(mesh_[step] - cohort.onset) - member_.mean_loss_at(mesh_[step - 1] - cohort.onset);
  const Index shift = window_[step] - window_[step - 1];
  const Index first = std::max<Index>(0, shift - cells_ + 1);
  cohort.survivors = add_increment(cohort.survivors, weights(mean, first, shift + cells_ - first), shift);
}

void March::advance(Survivors& lives, size_t step) const {
  if (monotone_) {
    for (Cohort& cohort : lives.cohorts) grow(cohort, step);
  }
  for (size_t& next = lives.next_onset;
       next < onsets_.size() && onsets_[next].time <= mesh_[step] * (1 + 2e-9); ++next) {
    const Onset& onset = onsets_[next];
    admit(lives, next + 1 == onsets_.size() ? 1 : std::min(1.0, onset.weight / lives.not_begun), onset.time,
          step);
    lives.not_begun = std::max(lives.not_begun - onset.weight, 1e-300);
  }
}

void March::find_hazards(const Survivors& lives, std::span<const Strength> nodes, size_t step,
                         Hazards& hazards) const {
  const double time = mesh_[step];
  if (!certain_ && (step == 0 || member_.loads.intensity_growth != 0 || window_[step] != window_[step - 1]))
    hazards.by_loss = load_exceedance(member_, nodes, losses_at(step), time);
  hazards.intact = load_exceedance(member_, nodes, Vector::Zero(1), time);
  hazards.by_cohort = map_to_vector(lives.cohorts, [&](const Cohort& cohort) -> Matrix {
    const double mean = member_.mean_loss_at(time - cohort.onset);
    if (certain_) return load_exceedance(member_, nodes, Vector::Constant(1, mean), time);
    return monotone_ ? Matrix() : Matrix(weights(mean, window_[step], cells_).transpose() * hazards.by_loss);
  });
}

void March::apply_loads(Survivors& lives, const Hazards& hazards, double loads, Eigen::RowVectorXd& failed,
                        Survivors* fallen) const {
  Matrix share = monotone_ ? hit_share(hazards.by_loss, loads) : Matrix();
  for (size_t c = 0; c < lives.cohorts.size(); ++c) {
    if (!monotone_) share = hit_share(hazards.by_cohort[c], loads);
    if (fallen != nullptr) fallen->cohorts[c].survivors += lives.cohorts[c].survivors.cwiseProduct(share);
    failed += remove_share(lives.cohorts[c].survivors, share);
  }
  const Eigen::RowVectorXd hit = lives.waiting.cwiseProduct(hit_share(hazards.intact, loads));
  failed += hit;
  lives.waiting -= hit;
  if (fallen != nullptr) fallen->waiting += hit;
}

Matrix March::run_nodes(std::span<const Strength> nodes) const {
  Matrix pf(std::ssize(nodes), std::ssize(reported_));
  Eigen::RowVectorXd failed = Eigen::RowVectorXd::Zero(std::ssize(nodes));
  Survivors lives{{}, Eigen::RowVectorXd::Ones(std::ssize(nodes))};
  Hazards hazards;
  Index column = 0;

  for (size_t step = 0; step < mesh_.size(); ++step) {
    throw_if_stopped();
    const double time = mesh_[step];
    const double rate = member_.loads.rate(time);
    advance(lives, step);
    find_hazards(lives, nodes, step, hazards);
    if (step > 0) apply_loads(lives, hazards, rate * ((time - mesh_[step - 1]) / 2), failed, nullptr);
    if (step == reported_[static_cast<size_t>(column)]) pf.col(column++) = failed.transpose();
    if (step + 1 < mesh_.size())
      apply_loads(lives, hazards, rate * ((mesh_[step + 1] - time) / 2), failed, nullptr);
  }
  return pf;
}

Matrix March::run() const {
  // The parts do not depend on the number of threads, so neither does the rounding.
  const size_t part = std::min<size_t>(64, (nodes_.size() + 1) / 2);
  Matrix pf(std::ssize(nodes_),
            evidence_ != nullptr ? std::ssize(evidence_->periods.ends) + 1 : std::ssize(reported_));
  parallel_for((nodes_.size() + part - 1) / part, [&](size_t i) {
    const auto nodes = std::span(nodes_).subspan(i * part, std::min(part, nodes_.size() - i * part));
    pf.middleRows(static_cast<Index>(i * part), std::ssize(nodes)) =
        evidence_ != nullptr ? run_observed_nodes(nodes) : run_nodes(nodes);
  });
  return pf;
}

}  // namespace spall
