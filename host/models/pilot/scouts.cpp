#include "host/models/pilot/scouts.h"

#include "host/models/pilot/normals.h"
#include "host/numerics/special.h"

namespace spall {
namespace {

constexpr std::array kAxisDistances{2.5F, 3.5F, 4.5F, 5.5F, 7.0F, 9.0F};
constexpr std::array kWideSpreads{1.7F, 2.6F, 4.0F};
/// A cluster covers the points within this distance of its mean,
constexpr double kCovered = 1.5;
/// and those to which it gives a weight below this many times pf.
constexpr double kCoveredWeight = 40;
/// A point whose squared distance is more by this than the index's has about 1e-4 of the probability.
constexpr double kIrrelevant = 18;

Values squared_norms(const Lives& lives) {
  Values norms(lives.size());
  for (size_t i = 0; i < lives.dimensions(); ++i) {
    const float* scores = lives.column(i);
    for (size_t life = 0; life < norms.size(); ++life) norms[life] += square(scores[life]);
  }
  return norms;
}

std::vector<size_t> nearest_first(std::vector<size_t> places, const Values& norms) {
  std::sort(places.begin(), places.end(),
            [&](size_t a, size_t b) { return std::pair(norms[a], a) < std::pair(norms[b], b); });
  return places;
}

/// At most `most` of the lives, the nearest first, of which none is covered by a cluster or by an earlier
/// one.
std::vector<size_t> uncovered(const Lives& lives, const std::vector<FailureCluster>& known, double pf,
                              size_t most) {
  std::vector<size_t> all(lives.size());
  std::iota(all.begin(), all.end(), 0);
  std::vector<Scores> centres = map_to_vector(known, &FailureCluster::mean);
  std::vector<size_t> places;
  for (const size_t life : nearest_first(all, squared_norms(lives))) {
    const Scores scores = lives.scores(life);
    const double reach = std::max(square(kCovered), squared_norm(scores) + 2 * std::log(kCoveredWeight * pf));
    const auto covers = [&](const Scores& centre) { return squared_distance(centre, scores) < reach; };
    if (std::any_of(centres.begin(), centres.end(), covers)) continue;
    centres.push_back(scores);
    places.push_back(life);
    if (places.size() == most) break;
  }
  return places;
}

/// Whether the point lies behind the plane through a centre that is square to it, or no more than `slack`
/// short.
bool is_behind(const Scores& point, const Scores& centre, double slack) {
  const double distance = std::sqrt(squared_norm(centre));
  return distance > kCovered &&
         std::inner_product(point.begin(), point.end(), centre.begin(), 0.0) >= distance * (distance - slack);
}

/// The nearest few of the lives that lie behind no cluster, and depend on many scores, move along the normal.
void follow_normals(Scorer& scorer, Lives& lives, const std::vector<FailureCluster>& known, Rank rank) {
  constexpr int kMostFollowed = 8;
  constexpr std::ptrdiff_t kFewScores = 3;
  constexpr double kSlack = 1;
  std::vector<Scores> centres = map_to_vector(known, &FailureCluster::mean);
  int followed = 0;
  for (const size_t life : uncovered(lives, {}, 0, lives.size())) {
    Scores scores = lives.scores(life);
    const auto explains = [&](const Scores& centre) { return is_behind(scores, centre, kSlack); };
    if (std::any_of(centres.begin(), centres.end(), explains)) continue;
    const double notable = squared_norm(scores) / 100;
    if (std::count_if(scores.begin(), scores.end(), [&](float score) { return square(score) > notable; }) >
        kFewScores) {
      if (++followed > kMostFollowed) return;
      scores = along_the_normal(scorer, lives, life, rank);
      lives.set_scores(life, scores);
    }
    centres.push_back(scores);
  }
}

/// A cluster whose mean is safe may lie between several ways of failing, and covers none of them well.
std::vector<FailureCluster> those_that_fail(Scorer& scorer, const std::vector<FailureCluster>& clusters,
                                            Rank rank) {
  Lives means(scorer.dimensions(), clusters.size());
  for (size_t i = 0; i < clusters.size(); ++i) means.set_scores(i, clusters[i].mean);
  scorer.move(means, Move(scorer.dimensions(), 1, 0), means);
  return map_to_vector(means.within(rank), [&](size_t i) { return clusters[i]; });
}

Lives send_out(Scorer& scorer, size_t wide_count) {
  const size_t dimensions = scorer.dimensions();
  Density wide;
  for (const float spread : kWideSpreads)
    wide.parts.push_back({1, Scores(dimensions), Scores(dimensions, spread)});
  const Lives scattered = scorer.draw(wide_count, wide);

  Lives on_axes(dimensions, 2 * dimensions * kAxisDistances.size());
  for (size_t life = 0; life < on_axes.size(); ++life) {
    const size_t ray = life / kAxisDistances.size();
    on_axes.column(ray / 2)[life] =
        kAxisDistances.at(life % kAxisDistances.size()) * (ray % 2 == 0 ? 1.0F : -1.0F);
  }
  Move as_they_are(dimensions, 1, 0);
  as_they_are.keeps_paths = false;
  scorer.move(on_axes, as_they_are, on_axes);

  constexpr Rank kAny = std::numeric_limits<Rank>::max();
  Lives all(dimensions, on_axes.size() + wide_count);
  all.put(0, on_axes, on_axes.within(kAny));
  all.put(on_axes.size(), scattered, scattered.within(kAny));
  return all;
}

}  // namespace

Scouts::Scouts(Scorer& scorer, uint64_t seed, size_t count)
    : scorer_(scorer), count_(count), random_(seed), sent_(send_out(scorer, 8 * count)) {}

std::vector<FailureCluster> Scouts::find(Rank rank, const std::vector<FailureCluster>& clusters, double pf) {
  const std::vector<FailureCluster> known = those_that_fail(scorer_, clusters, rank);
  // Follow up the first to fail along each ray, and of the others the nearest and some from all distances.
  const size_t dimensions = scorer_.dimensions();
  std::vector<size_t> followed;
  std::vector<size_t> scattered;
  for (const size_t life : sent_.within(rank)) {
    const size_t ray = life / kAxisDistances.size();
    if (ray >= 2 * dimensions) {
      scattered.push_back(life);
    } else if (followed.empty() || followed.back() / kAxisDistances.size() != ray) {
      followed.push_back(life);
    }
  }
  scattered = nearest_first(scattered, squared_norms(sent_));
  for (size_t i = 0, place = 0; place < scattered.size(); ++i) {
    followed.push_back(scattered[place]);
    place += i < count_ / 2 ? 1 : 1 + 2 * (scattered.size() - count_ / 2) / count_;
  }

  // Most soon come to a known cluster or to each other. The rest get more moves, the more scores there are.
  constexpr size_t kFirstMoves = 12;
  constexpr size_t kMovesPerScore = 9;
  constexpr size_t kMostScoresCounted = 16;
  Lives lives = sent_.chosen(followed);
  approach(lives, rank, kFirstMoves);
  lives = lives.chosen(uncovered(lives, known, 0, count_ / 2 + 2 * dimensions));
  approach(lives, rank, kMovesPerScore * std::min(dimensions, kMostScoresCounted));

  follow_normals(scorer_, lives, known, rank);

  std::vector<FailureCluster> found;
  double limit = pf > 0 ? square(std::min(normal_quantile(pf), 0.0)) + kIrrelevant : kInfinity;
  for (const size_t life : uncovered(lives, known, pf, count_ / 8 + 2 * dimensions)) {
    const Scores scores = lives.scores(life);
    if (squared_norm(scores) > limit) break;
    if (!(pf > 0)) limit = std::min(limit, squared_norm(scores) + kIrrelevant);
    const auto hides_it = [&](const FailureCluster& nearer) { return is_behind(scores, nearer.mean, 0); };
    if (std::none_of(found.begin(), found.end(), hides_it)) found.push_back(cluster_at(scores));
  }
  return found;
}

void Scouts::approach(Lives& lives, Rank rank, size_t moves) {
  const Move as_they_are(lives.dimensions(), 1, 0);
  Lives tried = lives;
  std::vector<float> reach(lives.size(), 0.25F);
  for (size_t move = 0; move < moves && lives.size() > 0; ++move) {
    propose(lives, move, reach, tried);
    scorer_.move(tried, as_they_are, tried);
    const std::vector<size_t> accepted = tried.within(rank);
    lives.accept(tried, accepted);
    if (move % 3 != 1) continue;
    for (float& one : reach) one = std::max(one * 0.6F, 0.01F);
    for (const size_t life : accepted) reach[life] = std::min(reach[life] * 2, 0.4F);
  }
}

/// In turn: some scores are set to 0; all shrink by the life's reach; and the life turns aside.
void Scouts::propose(const Lives& from, size_t move, const std::vector<float>& reach, Lives& to) {
  constexpr float kTurn = 0.6F;
  constexpr float kShrinkOnTurning = 0.99F;
  const size_t size = from.size();
  const Values norms = move % 3 == 2 ? squared_norms(from) : Values();
  const auto dimensions = static_cast<double>(from.dimensions());
  const std::vector<float> turns = map_to_vector(
      norms, [&](double norm) { return kTurn * static_cast<float>(std::sqrt(norm) / dimensions); });

  std::vector<std::uint8_t> bytes(size + 8);
  for (size_t i = 0; i < from.dimensions(); ++i) {
    for (size_t first = 0; move % 3 != 1 && first < size; first += 8) {
      const uint64_t word = random_();
      for (size_t k = 0; k < 8; ++k) bytes[first + k] = static_cast<std::uint8_t>(word >> 8 * k);
    }
    const float* before = from.column(i);
    float* after = to.column(i);
    if (move % 3 == 0) {
      // The smaller a score, the likelier that it does not matter.
      for (size_t life = 0; life < size; ++life)
        after[life] =
            static_cast<float>(bytes[life]) * (1 + std::abs(before[life]) / 4) < 192 ? 0 : before[life];
    } else if (move % 3 == 1) {
      for (size_t life = 0; life < size; ++life) after[life] = before[life] * (1 - reach[life]);
    } else {
      for (size_t life = 0; life < size; ++life)
        after[life] = before[life] + (static_cast<float>(bytes[life]) / 127.5F - 1) * turns[life];
    }
  }
  if (move % 3 != 2) return;

  Values scales = squared_norms(to);
  for (size_t life = 0; life < size; ++life)
    scales[life] = kShrinkOnTurning * std::sqrt(norms[life] / (scales[life] + 1e-30));
  for (size_t i = 0; i < to.dimensions(); ++i) {
    float* scores = to.column(i);
    for (size_t life = 0; life < size; ++life) scores[life] *= static_cast<float>(scales[life]);
  }
}

}  // namespace spall
