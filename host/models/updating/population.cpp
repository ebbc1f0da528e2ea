#include "host/models/updating/population.h"

#include <bit>

#include "host/numerics/calculus.h"
#include "kernels/observed/life.h"

namespace spall {
namespace {

constexpr size_t kMostGuideParts = 8;
/// The lives are moved until each has been drawn afresh about this often, or for so many moves.
constexpr double kWantedRenewal = 1.3;
constexpr int kMostMoves = 16;
constexpr double kWantedMoveShare = 0.35;
/// A draw afresh is tried again only while it moves this share of the lives.
constexpr double kLeastFreshShare = 0.15;

Values log_likelihoods(const Lives& lives) {
  Values logs(lives.size());
  for (size_t life = 0; life < logs.size(); ++life)
    logs[life] = double{lives.note(kernel::kLogLikelihood)[life]} + lives.note(kernel::kLogCorrection)[life];
  return logs;
}

}  // namespace

Standing Standing::of(const Lives& lives, size_t life, const Plan& plan) {
  const kernel::LimitEvidence& limit = plan.observed.value().limit;
  const float steps = lives.steps[life];
  if (const float shortfall = lives.note(kernel::kShortfall)[life]; shortfall != 0)
    return {kOutOfBounds, std::bit_cast<std::uint32_t>(shortfall)};
  if (steps <= limit.survived) return {kFailsTooEarly, ~Rank{std::bit_cast<std::uint32_t>(steps)} - 1};
  return {steps <= limit.failed_by ? kAgrees : kFailsTooLate, lives.rank(life)};
}

Population::Population(Scorer& scorer, size_t size, uint64_t seed)
    : scorer_(scorer),
      plan_(scorer.plan()),
      random_(seed),
      lives_(scorer.draw_noted(size, kernel::kLifeNotes)),
      guide_{NormalLaw::standard(plan_.scores)} {}

double Population::uniform() { return std::ldexp(static_cast<double>(random_() >> 11) + 0.5, -53); }

std::optional<Standing> Population::next_bound() const {
  constexpr size_t kOneIn = 5;
  std::vector<Standing> all;
  for (size_t life = 0; life < lives_.size(); ++life) all.push_back(Standing::of(lives_, life, plan_));
  std::sort(all.begin(), all.end());
  const Standing quantile = all[all.size() / kOneIn];
  if (quantile < all[all.size() * 3 / 4]) return quantile;

  // Most lives tie there, and are left out.
  const auto first_tied = std::lower_bound(all.begin(), all.end(), quantile);
  if (first_tied != all.begin())
    return quantile.rank > 0 ? Standing{quantile.misfit, quantile.rank - 1} : *(first_tied - 1);
  return quantile < all.back() ? std::optional(quantile) : std::nullopt;
}

double Population::narrow(Standing bound) {
  bound_ = bound;
  Values kept(lives_.size());
  for (size_t life = 0; life < kept.size(); ++life)
    kept[life] = Standing::of(lives_, life, plan_) <= bound ? 1 : 0;
  const double share = std::accumulate(kept.begin(), kept.end(), 0.0) / static_cast<double>(kept.size());
  SPALL_EXPECT(share > 0);
  if (share < 1) renew(kept);
  return share;
}

bool Population::seek_lower() {
  constexpr double kMostEvents = 3e7;
  constexpr double kMostLives = 1e6;
  const Standing stuck = Standing::of(lives_, 0, plan_);
  const double most = std::min(kMostLives, kMostEvents / plan_.events_per_path);
  for (size_t tried = 0; static_cast<double>(tried) < most; tried += lives_.size()) {
    Lives fresh = scorer_.draw_noted(lives_.size(), kernel::kLifeNotes);
    for (size_t life = 0; life < fresh.size(); ++life) {
      const Standing standing = Standing::of(fresh, life, plan_);
      if (!(standing < stuck)) continue;
      lives_ = std::move(fresh);
      guide_ = {NormalLaw::standard(plan_.scores)};
      narrow(std::max(standing, Standing{Standing::kAgrees}));
      return true;
    }
  }
  return false;
}

void Population::warm(double effective_share) {
  Values logs = log_likelihoods(lives_);
  const double highest = *std::max_element(logs.begin(), logs.end());
  const auto weights_at = [&](double rise) {
    return map_to_vector(logs, [&](double one) { return std::exp(rise * (one - highest)); });
  };
  const auto surplus = [&](double log_rise) {
    const Values weights = weights_at(std::exp(log_rise));
    const double effective = square(std::accumulate(weights.begin(), weights.end(), 0.0)) /
                             std::inner_product(weights.begin(), weights.end(), weights.begin(), 0.0);
    return std::log(effective / static_cast<double>(weights.size()) / effective_share);
  };

  constexpr double kLogLeastRise = -80;
  constexpr double kRoughly = 0.1;
  const double log_rest = std::log(1 - heat_);
  const bool is_last = surplus(log_rest) >= 0;
  const double rise = std::exp(is_last ? log_rest : find_root(surplus, kLogLeastRise, log_rest, kRoughly));
  heat_ = is_last ? 1 : std::min(heat_ + rise, 1.0);
  renew(weights_at(rise));
}

void Population::renew(const Values& weights) {
  // Systematic resampling.
  const auto count = static_cast<double>(weights.size());
  const double spacing = std::accumulate(weights.begin(), weights.end(), 0.0) / count;
  std::vector<size_t> places;
  double squared_copies = 0;
  double reached = spacing * uniform();
  for (size_t life = 0; life < weights.size(); ++life) {
    const size_t before = places.size();
    for (reached += weights[life]; reached >= spacing && places.size() < weights.size(); reached -= spacing)
      places.push_back(life);
    squared_copies += square(static_cast<double>(places.size() - before));
  }
  places.resize(weights.size(), places.back());
  lives_ = lives_.chosen(places);

  // A few lives say less of their law than the guide that they came by.
  constexpr double kLeastToFit = 25;
  worth_ = squared_copies / count;
  if (count / worth_ >= kLeastToFit) fit_guide();
  shake();
}

NormalMixture Population::fitted(size_t most_parts) const {
  // Among many scores, the lives are too few for several parts.
  constexpr size_t kMostScoresToSplit = 48;
  return fit_mixture(lives_, worth_, plan_, plan_.scores > kMostScoresToSplit ? 1 : most_parts);
}

void Population::fit_guide() {
  // A guide that is fitted to the very lives that it moves would eat into their tails, stage by stage,
  // without a wide part.
  constexpr double kWideShare = 0.3;
  constexpr float kWideExcess = 3;
  const NormalMixture parts = fitted(kMostGuideParts);
  guide_ = map_to_vector(parts, [](const NormalLaw& part) { return padded(part); });
  for (NormalLaw& part : guide_) part.share *= 1 - kWideShare;
  guide_.emplace_back(padded(parts.size() == 1 ? parts[0] : fitted(1)[0], kWideExcess)).share = kWideShare;
}

Population::Rated Population::rate(const Lives& lives) const {
  Rated rated{map_to_vector(guide_, [&](const NormalLaw& part) { return log_density(part, lives); }), {}};
  rated.total = log_sum(rated.parts);
  return rated;
}

void Population::shake() {
  rated_ = rate(lives_);
  double renewal = 0;
  bool draws_afresh = true;
  for (int moves = 0; moves < kMostMoves && renewal < kWantedRenewal; ++moves) {
    const bool is_fresh = draws_afresh && moves % 2 == 0;
    const double step = is_fresh ? 1 : step_;
    const double moved = move(step);
    renewal += moved * square(step);
    if (is_fresh) {
      draws_afresh = moved > kLeastFreshShare;
    } else {
      step_ = std::clamp(step_ * std::exp(2 * (moved - kWantedMoveShare)), 1e-4, 0.98);
    }
  }
  if (plan_.draws_beside_scores()) redraw_paths();
  worth_ = 1 + worth_ * std::exp(-renewal);
}

std::vector<std::vector<size_t>> Population::choose_parts(const NormalMixture& mixture, size_t count,
                                                          const Rated* chances) {
  std::vector<std::vector<size_t>> members(mixture.size());
  for (size_t life = 0; life < count; ++life) {
    size_t part = 0;
    for (double rest = uniform(); part + 1 < mixture.size(); ++part) {
      rest -= chances != nullptr ? std::exp(chances->parts[part][life] - chances->total[life])
                                 : mixture[part].share;
      if (rest < 0) break;
    }
    members[part].push_back(life);
  }
  return members;
}

Lives Population::propose(const NormalMixture& mixture, const Lives* from, size_t count, double step) {
  const auto members = choose_parts(mixture, count, from != nullptr ? &rated_ : nullptr);
  Lives noise = scorer_.noise(count);
  Lives proposed(plan_.scores, count, kernel::kLifeNotes);
  const auto keep = static_cast<float>(std::sqrt(1 - square(step)));
  size_t first = 0;
  for (size_t part = 0; part < mixture.size(); first += members[part++].size()) {
    colour(mixture[part], noise, first, members[part].size());
    for (size_t score = 0; score < plan_.scores; ++score) {
      const float mean = mixture[part].mean[score];
      const float* offset = noise.column(score) + first;
      const float* before = (from != nullptr ? *from : proposed).column(score);
      float* after = proposed.column(score);
      for (const size_t life : members[part])
        after[life] = mean + keep * (before[life] - mean) + static_cast<float>(step) * *offset++;
    }
  }
  if (from != nullptr) proposed.paths = from->paths;
  scorer_.run(proposed, from != nullptr);
  return proposed;
}

double Population::move(double step) {
  const Lives proposed = propose(guide_, step < 1 ? &lives_ : nullptr, lives_.size(), step);
  return accept(proposed, rate(proposed));
}

void Population::redraw_paths() {
  Lives proposed = lives_;
  scorer_.run(proposed, false);
  accept(proposed, Rated(rated_));
}

double Population::accept(const Lives& proposed, const Rated& rated) {
  const Values before = log_targets(lives_, heat_);
  const Values after = log_targets(proposed, heat_);
  std::vector<size_t> moved;
  for (size_t life = 0; life < lives_.size(); ++life) {
    if (Standing::of(proposed, life, plan_) > bound_) continue;
    const double gain = (after[life] - rated.total[life]) - (before[life] - rated_.total[life]);
    if (!(gain >= 0 || uniform() < std::exp(gain))) continue;
    moved.push_back(life);
    rated_.total[life] = rated.total[life];
    for (size_t part = 0; part < guide_.size(); ++part) rated_.parts[part][life] = rated.parts[part][life];
  }
  lives_.accept(proposed, moved);
  return static_cast<double>(moved.size()) / static_cast<double>(lives_.size());
}

Values Population::log_targets(const Lives& lives, double heat) const {
  Values logs = log_likelihoods(lives);
  for (double& one : logs) one *= heat;
  for (size_t score = 0; score < plan_.scores; ++score) {
    const float* column = lives.column(score);
    for (size_t life = 0; life < logs.size(); ++life) logs[life] -= square(column[life]) / 2;
  }
  return logs;
}

Values Population::trial_log_weights(const NormalMixture& mixture, size_t count) {
  const Lives drawn = propose(mixture, nullptr, count, 1);
  const Values densities = log_density(mixture, drawn);
  Values logs = log_targets(drawn, 1);
  for (size_t life = 0; life < count; ++life) {
    const bool agrees = Standing::of(drawn, life, plan_).misfit == Standing::kAgrees;
    logs[life] = agrees ? logs[life] - densities[life] : -kInfinity;
  }
  return logs;
}

}  // namespace spall
