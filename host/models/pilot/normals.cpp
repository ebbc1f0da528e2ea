#include "host/models/pilot/normals.h"

#include "host/models/pilot/clusters.h"

namespace spall {
namespace {

/// Each round has this many lives for each score, which leaves the normal off by a fifth of a radian.
constexpr size_t kLivesPerScore = 30;
constexpr int kNormalRounds = 2;

Lives copies_of(const Scores& scores, kernel::u32 path, size_t count) {
  Lives copies(scores.size(), count);
  std::fill(copies.paths.begin(), copies.paths.end(), path);
  for (size_t i = 0; i < scores.size(); ++i) std::fill_n(copies.column(i), count, scores[i]);
  return copies;
}

/// The first point within the rank on the way from the origin to this one.
std::optional<Scores> first_on_the_way(Scorer& scorer, const Scores& end, kernel::u32 path, Rank rank) {
  Lives line = copies_of(end, path, kernel::kScoringBlock);
  for (size_t i = 0; i < end.size(); ++i) {
    for (size_t step = 0; step < line.size(); ++step)
      line.column(i)[step] *= static_cast<float>(step + 1) / kernel::kScoringBlock;
  }
  scorer.move(line, Move(end.size(), 1, 0), line);
  const std::vector<size_t> within = line.within(rank);
  return within.empty() ? std::nullopt : std::optional(line.scores(within[0]));
}

/// Adds the covariance of each score with failing, among lives around the point.
void add_normal(Scorer& scorer, const Scores& point, kernel::u32 path, Rank rank, Values& normal) {
  const Lives around =
      scorer.moved(copies_of(point, path, kLivesPerScore * point.size()), Move(point.size(), 1, 1));
  const std::vector<size_t> failed = around.within(rank);
  const double share = static_cast<double>(failed.size()) / static_cast<double>(around.size());
  for (size_t i = 0; i < point.size(); ++i) {
    const float* scores = around.column(i);
    for (const size_t life : failed) normal[i] += scores[life];
    normal[i] -= share * std::accumulate(scores, scores + around.size(), 0.0);
  }
}

}  // namespace

Scores along_the_normal(Scorer& scorer, const Lives& lives, size_t life, Rank rank) {
  const kernel::u32 path = lives.paths[life];
  Scores nearest = first_on_the_way(scorer, lives.scores(life), path, rank).value_or(lives.scores(life));
  Values normal(nearest.size());
  for (int round = 0; round < kNormalRounds; ++round) {
    add_normal(scorer, nearest, path, rank, normal);
    const double scale = std::sqrt(squared_norm(nearest) /
                                   std::inner_product(normal.begin(), normal.end(), normal.begin(), 1e-30));
    const Scores end = map_to_vector(normal, [&](double part) { return static_cast<float>(part * scale); });
    const std::optional<Scores> nearer = first_on_the_way(scorer, end, path, rank);
    if (!nearer) break;
    nearest = *nearer;
  }
  return nearest;
}

}  // namespace spall
