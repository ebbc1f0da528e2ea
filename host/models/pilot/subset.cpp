#include "host/models/pilot/subset.h"

namespace spall {
namespace {

/// Moves of the scores between two lives of a chain.
constexpr int kMovesPerLife = 2;
/// The step is adapted towards this share of accepted moves.
constexpr double kWantedAcceptance = 0.44;
/// A level that would keep more than this share of the lives leaves out those that tie at its bound.
constexpr double kMostKept = 0.75;

Values scatter_of(const Lives& lives) {
  // A score that happens to be alike in all must still move.
  constexpr double kLeastScatter = 0.02;
  const auto count = static_cast<double>(lives.size());
  Values scatter;
  for (size_t i = 0; i < lives.dimensions(); ++i) {
    double sum = 0;
    double squares = 0;
    for (const float score : std::span(lives.column(i), lives.size())) {
      sum += score;
      squares += square(score);
    }
    const double variance = std::max(squares / count - square(sum / count), 0.0);
    scatter.push_back(std::clamp(std::sqrt(variance), kLeastScatter, 1.0));
  }
  return scatter;
}

}  // namespace

SubsetSimulation::SubsetSimulation(Scorer& scorer, size_t chains)
    : scorer_(scorer),
      chains_(chains),
      lives_(scorer.draw(chains * kChainLength)),
      ancestors_(lives_.size()) {
  std::iota(ancestors_.begin(), ancestors_.end(), 0);
  find_next_bound();
}

void SubsetSimulation::find_next_bound() {
  std::vector<Rank> ranks(lives_.size());
  for (size_t i = 0; i < ranks.size(); ++i) ranks[i] = lives_.rank(i);
  const auto last_kept = ranks.begin() + static_cast<std::ptrdiff_t>(chains_ - 1);
  std::nth_element(ranks.begin(), last_kept, ranks.end());
  const Rank quantile = *last_kept;

  next_bound_ = quantile;
  const auto kept = std::count_if(ranks.begin(), ranks.end(), [&](Rank rank) { return rank <= quantile; });
  if (static_cast<double>(kept) <= kMostKept * static_cast<double>(ranks.size())) return;
  next_bound_ = quantile - 1;
  if (*std::min_element(ranks.begin(), ranks.end()) == quantile) next_bound_.reset();
}

SubsetEstimate SubsetSimulation::estimate(Rank rank) const {
  SPALL_EXPECT(rank <= bound_);
  const std::vector<size_t> places = lives_.within(rank);
  if (places.empty()) return {0, kInfinity};
  const auto count = static_cast<double>(places.size());
  const auto size = static_cast<double>(lives_.size());

  // The fewer lives of the first level these descend from, the less sure the figure is.
  Values descendants(lives_.size());
  for (const size_t place : places) ++descendants[ancestors_[place]];
  const double by_descent =
      std::inner_product(descendants.begin(), descendants.end(), descendants.begin(), 0.0) / square(count) -
      1 / size;
  return {probability_ * count / size,
          std::sqrt(std::max(by_descent, least_variance_ + 1 / count - 1 / size))};
}

void SubsetSimulation::descend() {
  // The lives within the new bound start equally many chains.
  bound_ = next_bound_.value();
  const std::vector<size_t> kept = lives_.within(bound_);
  probability_ *= static_cast<double>(kept.size()) / static_cast<double>(lives_.size());
  least_variance_ += 1 / static_cast<double>(kept.size()) - 1 / static_cast<double>(lives_.size());
  std::vector<size_t> starts(chains_);
  for (size_t i = 0; i < chains_; ++i) starts[i] = kept[(2 * i + 1) * kept.size() / (2 * chains_)];
  Lives chains = lives_.chosen(starts);
  const std::vector<size_t> their_ancestors =
      map_to_vector(starts, [&](size_t start) { return ancestors_[start]; });

  const Values scatter = scatter_of(chains);
  Move new_paths(chains.dimensions(), 1, 0);
  new_paths.keeps_paths = false;
  Lives scratch(chains.dimensions(), chains_);
  std::vector<size_t> all(chains_);
  std::iota(all.begin(), all.end(), 0);
  for (size_t first = 0; first < lives_.size(); first += chains_) {
    for (int move = 0; move < kMovesPerLife; ++move) move_scores(chains, scatter, scratch);
    if (scorer_.plan().draws_beside_scores()) {
      scorer_.move(chains, new_paths, scratch);
      chains.accept(scratch, scratch.within(bound_));
    }
    lives_.put(first, chains, all);
    std::copy(their_ancestors.begin(), their_ancestors.end(), &ancestors_[first]);
  }
  find_next_bound();
}

void SubsetSimulation::move_scores(Lives& chains, const Values& scatter, Lives& scratch) {
  Move move(chains.dimensions(), 0, 0);
  for (size_t i = 0; i < scatter.size(); ++i) {
    const double step = std::min(step_ * scatter[i], 1.0);
    move.step[i] = static_cast<float>(step);
    move.keep[i] = static_cast<float>(std::sqrt(1 - square(step)));
  }
  scorer_.move(chains, move, scratch);
  const std::vector<size_t> accepted = scratch.within(bound_);
  chains.accept(scratch, accepted);

  const double acceptance = static_cast<double>(accepted.size()) / static_cast<double>(chains_);
  step_ = std::clamp(step_ * (1 + acceptance - kWantedAcceptance), 1e-3, 4.0);
}

}  // namespace spall
