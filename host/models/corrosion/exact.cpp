// The law of the time to the limit. One input is integrated out in closed form, which leaves a
// smooth average over the others.
#include "host/base/parallel.h"
#include "host/job/input_tables.h"
#include "host/models/corrosion/stages.h"
#include "host/numerics/normal_rules.h"

namespace spall {
namespace {

/// Over the points of a rule, for each time.
struct RuleSums {
  Values terms, squares;
};

class StagesAverage {
 public:
  StagesAverage(const Stages& stages, const RandomInputs& inputs, const Values& times)
      : stages_(stages),
        inputs_(inputs),
        tables_(inputs),
        ages_(map_to_vector(times, [&](double time) { return stages.initiation.age(time); })) {
    closed_ = stages.choose_closed(
        inputs, [&](Input input, double score) { return inputs[input].from_score(score); }, false,
        [](Input) { return true; });
    for (size_t row = 0; row < inputs.random().size(); ++row) {
      const Input input = inputs.random()[row];
      if (stages.owns(input) && !(closed_ && closed_->index == input.index)) rows_.push_back(row);
    }
  }

  size_t dimensions() const { return rows_.size(); }
  /// Of the inputs that are averaged over.
  const std::vector<size_t>& rows() const { return rows_; }
  bool smooth() const { return closed_ || rows_.empty(); }
  double work() const { return stages_.work(closed_); }

  /// For the first `count` times.
  RuleSums over(const std::vector<NormalPoint>& rule, size_t count) const {
    constexpr size_t kParts = 16;
    std::vector<RuleSums> sums(kParts, {Values(count), Values(count)});
    parallel_for(kParts, [&](size_t part) {
      for (size_t p = part; p < rule.size(); p += kParts) {
        const Threshold threshold = threshold_at(rule[p].scores);
        for (size_t i = 0; i < count; ++i) {
          const double term = rule[p].weight * reached(threshold, i);
          sums[part].terms[i] += term;
          sums[part].squares[i] += square(term);
        }
      }
    });
    for (size_t part = 1; part < kParts; ++part) {
      for (size_t i = 0; i < count; ++i) {
        sums[0].terms[i] += sums[part].terms[i];
        sums[0].squares[i] += sums[part].squares[i];
      }
    }
    return sums[0];
  }

 private:
  Threshold threshold_at(const Values& scores) const {
    Values independent(inputs_.random().size());
    for (size_t d = 0; d < rows_.size(); ++d) independent[rows_[d]] = scores[d];
    return stages_.threshold(closed_, tables_(independent));
  }

  /// P(reached by one of the times), given all inputs but the closed one.
  double reached(const Threshold& threshold, size_t time) const {
    const double level = threshold.at(ages_[time]);
    if (!closed_ || std::isinf(level)) return (level > 0) == threshold.is_reached_below ? 1 : 0;
    return threshold.is_reached_below ? inputs_[*closed_].cdf(level) : inputs_[*closed_].tail(level);
  }

  const Stages& stages_;
  const RandomInputs& inputs_;
  InputTables tables_;
  std::vector<Age> ages_;
  std::optional<Input> closed_;
  std::vector<size_t> rows_;
};

/// Whether a curve's error is under this share of it.
using IsWithin = std::function<bool(const Solution&, double share)>;

Solution by_quadrature(const StagesAverage& average, const Values& times, const IsWithin& is_within) {
  constexpr double kMostWork = 2e5;
  const size_t dimensions = average.dimensions();
  const auto at = [&](double spacing) {
    return average.over(trapezoid_rule(Values(dimensions, spacing)), times.size()).terms;
  };
  const auto is_affordable = [&](double spacing) {
    return spacing == 0.5 || std::pow(14 / spacing, dimensions) * average.work() < kMostWork;
  };
  Solution solution(times, at(1));
  for (double spacing = 0.5; dimensions > 0 && is_affordable(spacing); spacing /= 2) {
    const Values finer = at(spacing);
    Values change(times.size());
    for (size_t i = 0; i < times.size(); ++i) change[i] = std::abs(finer[i] - solution.pf[i]) + kBeyondRule;
    solution = Solution(times, finer, change);
    if (is_within(solution, 2e-5)) break;
  }
  solution.details.facts["integration"] = "quadrature";
  return solution;
}

struct RulesMean {
  double pf = 0, error = 0;

  double relative_error() const { return pf > 0 ? error / pf : kInfinity; }
};

constexpr size_t kIndependentRules = 16;

/// For the first `count` times. The error is four standard errors of the mean of independent rules, and no
/// less than the figure itself where a few points carry that.
std::vector<RulesMean> mean_of_rules(const StagesAverage& average, size_t count,
                                     const std::function<std::vector<NormalPoint>(uint64_t)>& rule_of) {
  constexpr double kLeastEffectivePoints = 30;
  std::vector<RulesMean> means(count);
  Values scatter(count);
  Values squares(count);
  for (size_t rule = 1; rule <= kIndependentRules; ++rule) {
    const RuleSums sums = average.over(rule_of(rule), count);
    for (size_t i = 0; i < count; ++i) {
      const double step = sums.terms[i] - means[i].pf;
      means[i].pf += step / static_cast<double>(rule);
      scatter[i] += step * (sums.terms[i] - means[i].pf);
      squares[i] += sums.squares[i];
    }
  }
  for (size_t i = 0; i < count; ++i) {
    // The squares of terms under 1e-154 are lost.
    const bool has_few =
        squares[i] == 0 || square(kIndependentRules * means[i].pf) < kLeastEffectivePoints * squares[i];
    means[i].error = std::max(4 * std::sqrt(scatter[i] / (kIndependentRules * (kIndependentRules - 1))),
                              has_few ? means[i].pf : 0);
  }
  return means;
}

/// Sobol points about each part of the density, weighted by all parts together.
std::vector<NormalPoint> mixture_rule(const Density& density, const std::vector<size_t>& rows, size_t points,
                                      uint64_t shift) {
  constexpr size_t kLeastInPart = 16;
  const std::vector<size_t> counts = map_to_vector(density.parts, [&](const Density::Part& part) {
    return std::bit_ceil(
        std::max(static_cast<size_t>(part.share * static_cast<double>(points) / 1.5), kLeastInPart));
  });
  const auto weight_at = [&](const Values& scores) {
    double sum = 0;
    for (size_t k = 0; k < counts.size(); ++k) {
      double exponent = 0;
      double volume = 1;
      for (size_t d = 0; d < rows.size(); ++d) {
        const double spread = density.parts[k].spread[rows[d]];
        exponent += square(scores[d]) - square((scores[d] - density.parts[k].mean[rows[d]]) / spread);
        volume *= spread;
      }
      sum += static_cast<double>(counts[k]) * std::exp(exponent / 2) / volume;
    }
    return 1 / sum;
  };

  std::vector<NormalPoint> rule;
  for (size_t k = 0; k < counts.size(); ++k) {
    const Density::Part& part = density.parts[k];
    for (NormalPoint& point : sobol_rule(rows.size(), counts[k], shift * counts.size() + k)) {
      for (size_t d = 0; d < rows.size(); ++d)
        point.scores[d] = part.mean[rows[d]] + part.spread[rows[d]] * point.scores[d];
      point.weight = weight_at(point.scores);
      rule.push_back(std::move(point));
    }
  }
  return rule;
}

/// A rule about the origin is blind to the far tail, and to any rare way of failing. So the times with a
/// small pf are taken again, with points about every place where a pilot finds failures.
void refine_tail(const StagesAverage& average, const TailDensity& find_density, size_t points,
                 std::vector<RulesMean>& means) {
  constexpr double kTail = 0.05;
  constexpr double kWantedError = 2e-3;
  // Beside this much, a way of failing that no point has met is less than that error.
  constexpr double kAmple = 0.01;
  const auto is_done = [](const RulesMean& mean) {
    return mean.pf > kTail || (mean.pf > kAmple && mean.relative_error() < kWantedError);
  };
  size_t count = means.size();
  while (count > 0 && is_done(means[count - 1])) --count;
  const Density density = count > 0 ? find_density() : Density();
  if (density.parts.empty()) return;

  const std::vector<RulesMean> moved = mean_of_rules(
      average, count, [&](uint64_t shift) { return mixture_rule(density, average.rows(), points, shift); });
  for (size_t i = 0; i < count; ++i) {
    // Where the two disagree, the smaller has missed a way of failing.
    const bool disagree = std::abs(moved[i].pf - means[i].pf) > moved[i].error + means[i].error;
    if (disagree ? moved[i].pf > means[i].pf : moved[i].relative_error() < means[i].relative_error())
      means[i] = moved[i];
  }
}

/// The curve never falls. So a figure that is no larger than its error lies under a later one, and one that
/// is under an earlier one is too small.
void keep_rising(std::vector<RulesMean>& means) {
  for (size_t i = means.size() - 1; i-- > 0;) {
    if (means[i].error < means[i].pf || means[i].pf == 0) continue;
    means[i].pf = std::min(means[i].pf, means[i + 1].pf);
    means[i].error = means[i + 1].pf + means[i + 1].error;
  }
  for (size_t i = 1; i < means.size(); ++i) {
    if (means[i].pf < means[i - 1].pf)
      means[i] = {means[i - 1].pf, std::max(means[i].error, means[i - 1].error)};
  }
}

Solution by_quasi_monte_carlo(const StagesAverage& average, const Values& times,
                              const TailDensity& find_density) {
  constexpr size_t kMostPoints = 1 << 14;
  const size_t points = kMostPoints / static_cast<size_t>(average.work());
  std::vector<RulesMean> means = mean_of_rules(
      average, times.size(), [&](uint64_t shift) { return sobol_rule(average.dimensions(), points, shift); });
  // An average of zeros and ones cannot be finer than the weight of one point.
  const double grain = average.smooth() ? 0 : 1 / static_cast<double>(kIndependentRules * points);
  for (RulesMean& mean : means) mean.error = std::max(mean.error, 4 * grain);
  if (find_density && average.smooth()) refine_tail(average, find_density, points, means);
  keep_rising(means);

  Solution solution(times, map_to_vector(means, &RulesMean::pf), map_to_vector(means, &RulesMean::error));
  solution.details.facts["integration"] = "quasi-Monte Carlo";
  return solution;
}

Solution by_best_rule(const StagesAverage& average, const Values& times, const TailDensity& find_density,
                      const IsWithin& is_within) {
  if (average.dimensions() > 3 || !average.smooth())
    return by_quasi_monte_carlo(average, times, find_density);
  Solution quadrature = by_quadrature(average, times, is_within);
  if (is_within(quadrature, 1e-4)) return quadrature;
  // Quasi-Monte Carlo copes better with jumps, but is blind to the far tail and may not know it.
  const Solution sampled = by_quasi_monte_carlo(average, times, {});
  for (size_t i = 0; i < times.size(); ++i) {
    if (quadrature.pf[i] < 1e-3 || sampled.error[i] >= quadrature.error[i]) continue;
    quadrature.pf[i] = sampled.pf[i];
    quadrature.beta[i] = sampled.beta[i];
    quadrature.error[i] = sampled.error[i];
    quadrature.details.facts["integration"] = "quadrature and quasi-Monte Carlo";
  }
  return quadrature;
}

Solution solve_until(const Stages& stages, const RandomInputs& inputs, const Values& times,
                     const TailDensity& find_density, const IsWithin& is_within) {
  Solution solution = by_best_rule(StagesAverage(stages, inputs, times), times, find_density, is_within);
  for (size_t i = 0; i < times.size(); ++i)
    solution.error[i] += stages.initiation.relative_error() * std::min(solution.pf[i], 1 - solution.pf[i]);
  return solution;
}

}  // namespace

Solution solve_stages(const Stages& stages, const RandomInputs& inputs, const Values& times,
                      const TailDensity& find_density) {
  return solve_until(stages, inputs, times, find_density, &Solution::is_within);
}

Solution solve_onset(const Initiation& initiation, const RandomInputs& inputs, const Values& times) {
  const auto is_within = [](const Solution& solution, double share) {
    constexpr double kLeeway = 10;  // the march that follows is no better
    return std::ranges::max(solution.error) <= kLeeway * share * solution.pf.back() + 1e-14;
  };
  return solve_until({initiation}, inputs, times, {}, is_within);
}

}  // namespace spall
