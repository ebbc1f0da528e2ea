// Sums are plain loops in a fixed order, so that every processor finds the same clusters.
#include "host/models/pilot/clusters.h"

#include <deque>

namespace spall {
namespace {

/// The normal law has a variance of at most 1 on a convex set, so one that is clearly more shows two ways of
/// failing, or a bend.
constexpr double kMostVariance = 1.25;
/// Splitting ends at this many.
constexpr size_t kMostSplitClusters = 48;
/// A narrower law than the lives' has heavy weights in its tails. So a small scatter is widened by this
/// factor,
constexpr double kWidening = 1.5;
/// up to this spread, at which their variance is still finite.
constexpr double kSafeSpread = 0.78;
/// Narrowing is worth its risk only if it takes the volume below this.
constexpr double kWorthNarrowing = 0.2;

/// Some of the lives, with their weighted moments.
class Group {
 public:
  Group(Lives lives, double worth)
      : lives_(std::move(lives)), worth_(worth), weights_(lives_.weights.begin(), lives_.weights.end()) {
    weights_.resize(lives_.size());
    mass_ = std::accumulate(weights_.begin(), weights_.end(), 0.0);
    if (!(mass_ > 0)) return;
    for (double& weight : weights_) weight /= mass_;
    effective_ = 1 / (std::inner_product(weights_.begin(), weights_.end(), weights_.begin(), 0.0) * worth);
    for (size_t i = 0; i < lives_.dimensions(); ++i) {
      double mean = 0;
      double squares = 0;
      const float* scores = lives_.column(i);
      for (size_t life = 0; life < weights_.size(); ++life) {
        mean += weights_[life] * scores[life];
        squares += weights_[life] * square(scores[life]);
      }
      mean_.push_back(mean);
      variance_.push_back(std::max(squares - square(mean), 0.0));
    }
  }

  double mass() const { return mass_; }
  /// Whether its moments are better than a guess.
  bool is_telling() const { return effective_ >= 12 + static_cast<double>(lives_.dimensions()) / 4; }

  /// Its two halves, if it is too long for one normal law.
  std::vector<Group> split() const {
    const auto dimensions = static_cast<double>(lives_.dimensions());
    if (lives_.size() < 4 || mean_.empty()) return {};
    // By chance alone, the largest variance of so many lives is higher by this (Marchenko and Pastur).
    const double limit = kMostVariance * square(1 + std::sqrt(dimensions / effective_));
    if (std::accumulate(variance_.begin(), variance_.end(), 0.0) <= limit) return {};
    const Values places = along_main_axis();
    double variance = 0;
    for (size_t life = 0; life < places.size(); ++life) variance += weights_[life] * square(places[life]);
    if (variance <= limit) return {};

    const double cut = best_cut(places);
    std::vector<size_t> below;
    std::vector<size_t> above;
    for (size_t life = 0; life < places.size(); ++life) (places[life] < cut ? below : above).push_back(life);
    if (below.empty() || above.empty()) return {};
    return {{lives_.chosen(below), worth_}, {lives_.chosen(above), worth_}};
  }

  FailureCluster cluster() const {
    FailureCluster cluster{shrunk_mean(), Scores(mean_.size(), 1.0F), {}, mass_};
    if (is_telling()) cluster.spread = spreads();
    const Values distances = squared_distances();
    cluster.inside = lives_.scores(
        static_cast<size_t>(std::min_element(distances.begin(), distances.end()) - distances.begin()));
    return cluster;
  }

 private:
  Values squared_distances() const {
    Values distances(lives_.size());
    for (size_t i = 0; i < mean_.size(); ++i) {
      const float* scores = lives_.column(i);
      for (size_t life = 0; life < distances.size(); ++life)
        distances[life] += square(scores[life] - mean_[i]);
    }
    return distances;
  }

  /// The place of each life along the direction of the largest variance, by the power method.
  Values along_main_axis() const {
    constexpr int kIterations = 6;
    Values places = squared_distances();
    for (size_t life = 0; life < places.size(); ++life) places[life] *= weights_[life];
    const Scores farthest =
        lives_.scores(static_cast<size_t>(std::max_element(places.begin(), places.end()) - places.begin()));
    Values axis(mean_.size());
    for (size_t i = 0; i < axis.size(); ++i) axis[i] = farthest[i] - mean_[i];

    for (int iteration = 1;; ++iteration) {
      const double length = std::sqrt(std::inner_product(axis.begin(), axis.end(), axis.begin(), 1e-300));
      std::fill(places.begin(), places.end(), 0.0);
      for (size_t i = 0; i < axis.size(); ++i) {
        const float* scores = lives_.column(i);
        const double factor = axis[i] / length;
        for (size_t life = 0; life < places.size(); ++life)
          places[life] += (scores[life] - mean_[i]) * factor;
      }
      if (iteration == kIterations) return places;
      for (size_t life = 0; life < places.size(); ++life) places[life] *= weights_[life];
      for (size_t i = 0; i < axis.size(); ++i)
        axis[i] = std::inner_product(places.begin(), places.end(), lives_.column(i), 0.0);
    }
  }

  /// Halfway between the means of the two sides, as in k-means.
  double best_cut(const Values& places) const {
    constexpr int kIterations = 3;
    double cut = 0;
    for (int iteration = 0; iteration < kIterations; ++iteration) {
      double mass_above = 0;
      double moment_above = 0;  // and the opposite below, as the places have a mean of 0
      for (size_t life = 0; life < places.size(); ++life) {
        const double weight = places[life] >= cut ? weights_[life] : 0;
        mass_above += weight;
        moment_above += weight * places[life];
      }
      if (mass_above > 0 && mass_above < 1)
        cut = (moment_above / mass_above - moment_above / (1 - mass_above)) / 2;
    }
    return cut;
  }

  /// The square of the standard errors by which one of all the scores may differ by chance.
  double chance_limit() const { return 2 + 2 * std::log(static_cast<double>(mean_.size())); }

  /// In many dimensions the errors of the means add up, and each one costs. So those that do not stand out
  /// are shrunk together, as by James and Stein, and mostly to 0.
  Scores shrunk_mean() const {
    const double limit = chance_limit();
    const auto standing = [&](size_t i) {
      return square(mean_[i]) * effective_ / (is_telling() ? std::max(variance_[i], 1e-12) : 1);
    };
    double count = 0;
    double sum = 0;
    for (size_t i = 0; i < mean_.size(); ++i) {
      if (standing(i) > limit) continue;
      ++count;
      sum += standing(i);
    }
    const double factor = sum > count + 3 * std::sqrt(2 * count) ? 1 - count / sum : 0;
    Scores mean(mean_.size());
    for (size_t i = 0; i < mean.size(); ++i)
      mean[i] = static_cast<float>(mean_[i] * (standing(i) > limit ? 1 : factor));
    return mean;
  }

  /// A variance that does not stand out is the usual one: 1, or among many scores their median.
  Scores spreads() const {
    constexpr size_t kManyScores = 8;
    const double error = std::sqrt(2 / effective_);
    const double median = median_of(variance_);
    const bool shared =
        variance_.size() >= kManyScores &&
        std::abs(median - 1) > error * (error + 4 / std::sqrt(static_cast<double>(variance_.size())));
    const double usual = shared ? median : 1;

    Scores spreads;
    double volume = 1;
    for (const double own : variance_) {
      constexpr double kLeastVariance = 1e-12;
      const bool stands_out =
          square(std::log(std::max(own, kLeastVariance) / usual) / error) > 2 * chance_limit();
      const double scatter = std::sqrt(std::max(stands_out ? own : usual, kLeastVariance));
      spreads.push_back(static_cast<float>(std::max(scatter, std::min(scatter * kWidening, kSafeSpread))));
      volume *= std::min(spreads.back(), 1.0F);
    }
    if (volume > kWorthNarrowing) {
      for (float& spread : spreads) spread = std::max(spread, 1.0F);
    }
    return spreads;
  }

  Lives lives_;
  double worth_;
  Values weights_;  ///< they add up to 1
  double mass_ = 0, effective_ = 0;
  Values mean_, variance_;
};

void add_clusters_of(Group whole, std::vector<FailureCluster>& clusters) {
  std::deque<Group> waiting;
  waiting.push_back(std::move(whole));
  for (size_t count = 1; !waiting.empty(); waiting.pop_front()) {
    std::vector<Group> halves = count < kMostSplitClusters ? waiting.front().split() : std::vector<Group>();
    if (halves.empty()) clusters.push_back(waiting.front().cluster());
    count += halves.size() / 2;
    for (Group& half : halves) {
      if (half.mass() > 0) waiting.push_back(std::move(half));
    }
  }
}

/// For each life, the place of the cluster with the nearest mean.
std::vector<size_t> nearest_clusters(const std::vector<FailureCluster>& clusters, const Lives& lives) {
  std::vector<size_t> nearest(lives.size());
  std::vector<float> best(lives.size(), -std::numeric_limits<float>::infinity());
  std::vector<float> nearness(lives.size());
  for (size_t place = 0; place < clusters.size(); ++place) {
    const Scores& mean = clusters[place].mean;
    std::fill(nearness.begin(), nearness.end(), static_cast<float>(-squared_norm(mean) / 2));
    for (size_t i = 0; i < mean.size(); ++i) {
      const float* scores = lives.column(i);
      const float factor = mean[i];
      if (factor == 0) continue;
      for (size_t life = 0; life < lives.size(); ++life) nearness[life] += scores[life] * factor;
    }
    for (size_t life = 0; life < lives.size(); ++life) {
      nearest[life] = nearness[life] > best[life] ? place : nearest[life];
      best[life] = std::max(best[life], nearness[life]);
    }
  }
  return nearest;
}

}  // namespace

FailureCluster cluster_at(const Scores& scores) { return {scores, Scores(scores.size(), 1.0F), scores, 0}; }

double squared_distance(const Scores& a, const Scores& b) {
  double sum = 0;
  for (size_t i = 0; i < a.size(); ++i) sum += square(a[i] - b[i]);
  return sum;
}

double squared_norm(const Scores& scores) {
  return std::inner_product(scores.begin(), scores.end(), scores.begin(), 0.0);
}

std::vector<FailureCluster> find_clusters(const Lives& lives, double worth) {
  std::vector<FailureCluster> clusters;
  if (lives.size() > 0) add_clusters_of({lives, worth}, clusters);
  return clusters;
}

std::vector<FailureCluster> refit_clusters(const std::vector<FailureCluster>& clusters, const Lives& lives) {
  std::vector<std::vector<size_t>> members(clusters.size());
  const std::vector<size_t> nearest = nearest_clusters(clusters, lives);
  for (size_t life = 0; life < lives.size(); ++life) members[nearest[life]].push_back(life);

  std::vector<FailureCluster> refitted;
  for (size_t place = 0; place < clusters.size(); ++place) {
    Group group(lives.chosen(members[place]), 1);
    if (group.is_telling()) {
      add_clusters_of(std::move(group), refitted);
    } else {
      refitted.emplace_back(clusters[place]).mass = group.mass();
    }
  }
  return refitted;
}

}  // namespace spall
