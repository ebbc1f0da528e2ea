// Sums are plain loops in a fixed order, so that every processor finds the same laws.
#include "host/models/updating/normal_fit.h"

#include <deque>

namespace spall {
namespace {

/// In standard errors, squared: what stands out from chance, among few scores and for each factor of e in
/// many.
constexpr double kStandsOut = 7;
constexpr double kStandsOutAmongMany = 3.5;
/// A float can hardly tell scores apart that are closer than this.
constexpr double kLeastSpread = 1e-7;

double sum_of_products(std::span<const double> a, std::span<const double> b) {
  // In four strands, which do not wait for each other.
  std::array<double, 4> sums{};
  size_t i = 0;
  for (; i + sums.size() <= a.size(); i += sums.size()) {
    for (size_t k = 0; k < sums.size(); ++k) sums[k] += a[i + k] * b[i + k];
  }
  for (; i < a.size(); ++i) sums[0] += a[i] * b[i];
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/// Regresses each score on those that it may lean on, through the Cholesky factor of their covariance.
class Regression {
 public:
  Regression(const Lives& lives, double worth)
      : count_(static_cast<double>(lives.size())),
        effective_(count_ / worth),
        limit_(
            std::max(kStandsOut, kStandsOutAmongMany * std::log1p(static_cast<double>(lives.dimensions())))),
        covariances_(lives.dimensions() * lives.dimensions(), kUndefined) {
    for (size_t i = 0; i < lives.dimensions(); ++i) {
      Values& column = centred_.emplace_back(lives.column(i), lives.column(i) + lives.size());
      const double mean = means_.emplace_back(std::accumulate(column.begin(), column.end(), 0.0) / count_);
      for (double& score : column) score -= mean;
    }
  }

  void fit(kernel::u32 score, const std::vector<kernel::u32>& parents, NormalLaw& law) {
    factor(parents);
    Values row = row_of(score);
    double variance = square(row.back());
    row.pop_back();
    const double chance = limit_ * variance / effective_;
    for (double& term : row) {
      if (square(term) < chance) variance += square(std::exchange(term, 0));
    }

    // From the parents' own parts back to the parents.
    for (size_t k = row.size(); k-- > 0;) {
      if (row[k] == 0) continue;
      const double slope = row[k] / rows_[k][k];
      for (size_t j = 0; j < k; ++j) row[j] -= slope * rows_[k][j];
      law.links[score].push_back({parents[k], static_cast<float>(slope)});
    }

    const bool is_spread_usual = square(std::log(variance)) * effective_ < 2 * limit_;
    law.spread[score] = is_spread_usual ? 1 : static_cast<float>(std::sqrt(variance));
    // A mean that is off would move all that lean on it.
    const bool is_untouched = is_spread_usual && law.links[score].empty();
    if (!is_untouched || square(means_[score]) * effective_ > limit_)
      law.mean[score] = static_cast<float>(means_[score]);
    for (const NormalLaw::Link& link : law.links[score])
      law.mean[score] += static_cast<float>(link.slope * (law.mean[link.score] - means_[link.score]));
  }

 private:
  double covariance(size_t a, size_t b) {
    double& known = covariances_[std::max(a, b) * means_.size() + std::min(a, b)];
    if (std::isnan(known)) known = sum_of_products(centred_[a], centred_[b]) / count_;
    return known;
  }

  /// Of a score that would follow those in the factor.
  Values row_of(kernel::u32 score) {
    Values row;
    for (size_t k = 0; k < factored_.size(); ++k)
      row.push_back((covariance(score, factored_[k]) - sum_of_products(row, rows_[k])) / rows_[k][k]);
    row.push_back(
        std::sqrt(std::max(covariance(score, score) - sum_of_products(row, row), square(kLeastSpread))));
    return row;
  }

  /// It keeps the rows that the list shares with the one before.
  void factor(const std::vector<kernel::u32>& scores) {
    factored_.erase(std::mismatch(factored_.begin(), factored_.end(), scores.begin(), scores.end()).first,
                    factored_.end());
    rows_.resize(factored_.size());
    while (factored_.size() < scores.size()) {
      rows_.push_back(row_of(scores[factored_.size()]));
      factored_.push_back(scores[factored_.size()]);
    }
  }

  double count_, effective_, limit_;
  Values means_, covariances_;
  std::vector<Values> centred_, rows_;
  std::vector<kernel::u32> factored_;
};

/// One score of each life, given the ones before it, in units of its spread.
void standardise(const NormalLaw& law, const Lives& lives, size_t score, std::vector<float>& into) {
  into.resize(lives.size());
  const float* own = lives.column(score);
  const float mean = law.mean[score];
  for (size_t life = 0; life < into.size(); ++life) into[life] = own[life] - mean;
  for (const auto [other, slope] : law.links[score]) {
    const float* theirs = lives.column(other);
    const float their_mean = law.mean[other];
    for (size_t life = 0; life < into.size(); ++life) into[life] -= slope * (theirs[life] - their_mean);
  }
  const float inverse = 1 / law.spread[score];
  for (float& value : into) value *= inverse;
}

struct Half {
  Lives lives;
  NormalLaw law;
};

/// The standardised score along which the lives are least like their normal law: it has two humps, or a
/// narrow score bends with it.
std::vector<float> least_normal_axis(const Half& group) {
  constexpr size_t kNarrowScores = 6;
  const size_t scores = group.lives.dimensions();
  std::vector<std::vector<float>> axes(scores);
  for (size_t i = 0; i < scores; ++i) standardise(group.law, group.lives, i, axes[i]);
  std::vector<size_t> narrow(scores);
  std::iota(narrow.begin(), narrow.end(), 0);
  std::stable_sort(narrow.begin(), narrow.end(),
                   [&](size_t a, size_t b) { return group.law.spread[a] < group.law.spread[b]; });
  narrow.resize(std::min(scores, kNarrowScores));
  const auto bending =
      map_to_vector(narrow, [&](size_t i) { return Values(axes[i].begin(), axes[i].end()); });

  const auto count = static_cast<double>(group.lives.size());
  const Values departures = map_to_vector(axes, [&](const std::vector<float>& axis) {
    const Values squares = map_to_vector(axis, [](float value) { return square(value) - 1; });
    double departure = square(std::min(sum_of_products(squares, squares) / count - 2, 0.0));
    for (const Values& other : bending) departure += square(sum_of_products(squares, other) / count);
    return departure;
  });
  return axes[static_cast<size_t>(std::max_element(departures.begin(), departures.end()) -
                                  departures.begin())];
}

size_t count_of_terms(const NormalLaw& law) {
  size_t terms = 0;
  for (size_t i = 0; i < law.mean.size(); ++i) terms += law.links[i].size() + (law.mean[i] != 0 ? 2 : 0);
  return terms;
}

/// None unless they fit clearly better.
std::vector<Half> halves_of(const Half& group, double worth, const Plan& plan) {
  constexpr int kRounds = 3;
  constexpr double kLeastGain = 0.2;  // in the mean of the log density
  const auto count = static_cast<double>(group.lives.size());
  const double least_lives = worth * static_cast<double>(12 + 2 * group.lives.dimensions());
  if (count < 2 * least_lives || group.lives.dimensions() == 0) return {};

  // Cut along an axis, and then give each life to the half that suits it better.
  const std::vector<float> axis = least_normal_axis(group);
  std::vector<Values> densities{Values(axis.begin(), axis.end()), Values(axis.size())};
  std::vector<Half> halves;
  for (int round = 0; round < kRounds; ++round) {
    std::array<std::vector<size_t>, 2> members;
    for (size_t life = 0; life < axis.size(); ++life)
      members[densities[0][life] > densities[1][life] ? 0 : 1].push_back(life);
    if (static_cast<double>(std::min(members[0].size(), members[1].size())) < least_lives) break;
    halves.clear();
    for (size_t side = 0; side < 2; ++side) {
      Half& half = halves.emplace_back(Half{group.lives.chosen(members[side]), {}});
      half.law = fit_normal(half.lives, worth, plan);
      half.law.share = group.law.share * static_cast<double>(half.lives.size()) / count;
      densities[side] = log_density(half.law, group.lives);
    }
  }
  if (halves.empty()) return {};

  const Values split = log_sum(densities);
  const Values whole = log_density(group.law, group.lives);
  const double gain =
      (std::accumulate(split.begin(), split.end(), 0.0) - std::accumulate(whole.begin(), whole.end(), 0.0)) /
      count;
  const auto terms = static_cast<double>(count_of_terms(halves[0].law) + count_of_terms(halves[1].law));
  return gain > kLeastGain + terms * worth / count ? halves : std::vector<Half>();
}

}  // namespace

NormalLaw fit_normal(const Lives& lives, double worth, const Plan& plan) {
  NormalLaw law = NormalLaw::standard(lives.dimensions());
  Regression regression(lives, worth);
  for (kernel::u32 score = 0; score < lives.dimensions(); ++score)
    regression.fit(score, plan.parents_of(score), law);
  return law;
}

NormalMixture fit_mixture(const Lives& lives, double worth, const Plan& plan, size_t most_parts) {
  NormalMixture mixture;
  std::deque<Half> waiting{{lives, fit_normal(lives, worth, plan)}};
  for (; !waiting.empty(); waiting.pop_front()) {
    std::vector<Half> halves;
    if (mixture.size() + waiting.size() < most_parts) halves = halves_of(waiting.front(), worth, plan);
    if (halves.empty()) mixture.push_back(std::move(waiting.front().law));
    for (Half& half : halves) waiting.push_back(std::move(half));
  }
  return mixture;
}

NormalLaw widened(NormalLaw law, float factor, const NormalLaw& ceiling) {
  for (size_t i = 0; i < law.spread.size(); ++i)
    law.spread[i] = std::max(law.spread[i], std::min(law.spread[i] * factor, ceiling.spread[i]));
  return law;
}

NormalLaw padded(const NormalLaw& law, float excess) {
  const auto narrowed =
      std::count_if(law.spread.begin(), law.spread.end(), [](float one) { return one < 1; });
  return widened(law, 1 + excess / std::sqrt(static_cast<float>(narrowed + 1)),
                 NormalLaw::standard(law.spread.size()));
}

Values log_density(const NormalLaw& law, const Lives& lives) {
  std::vector<float> squares(lives.size());
  std::vector<float> own;
  for (size_t score = 0; score < lives.dimensions(); ++score) {
    standardise(law, lives, score, own);
    for (size_t life = 0; life < own.size(); ++life) squares[life] += own[life] * own[life];
  }
  const double log_factor = std::log(law.share) - law.log_volume();
  return map_to_vector(squares, [&](float sum) { return log_factor - std::fmin(sum, 1e36F) / 2; });
}

Values log_density(const NormalMixture& mixture, const Lives& lives) {
  return log_sum(map_to_vector(mixture, [&](const NormalLaw& part) { return log_density(part, lives); }));
}

Values log_sum(const std::vector<Values>& log_densities) {
  if (log_densities.size() == 1) return log_densities[0];
  constexpr double kNegligible = -20;
  Values sums = log_densities[0];
  for (size_t life = 0; life < sums.size(); ++life) {
    for (const Values& part : log_densities) sums[life] = std::max(sums[life], part[life]);
    double sum = 0;
    for (const Values& part : log_densities) {
      if (const double below = part[life] - sums[life]; below > kNegligible) sum += std::exp(below);
    }
    sums[life] += std::log(sum);
  }
  return sums;
}

void colour(const NormalLaw& law, Lives& lives, size_t first, size_t count) {
  for (size_t score = 0; score < lives.dimensions(); ++score) {
    float* own = lives.column(score) + first;
    const float spread = law.spread[score];
    for (size_t life = 0; life < count; ++life) own[life] *= spread;
    for (const auto [other, slope] : law.links[score]) {
      const float* theirs = lives.column(other) + first;
      for (size_t life = 0; life < count; ++life) own[life] += slope * theirs[life];
    }
  }
}

}  // namespace spall
