// The law of the initiation time. One input is integrated out in closed form, which leaves a
// smooth average over the others.
#include "host/base/parallel.h"
#include "host/job/input_tables.h"
#include "host/models/chloride/threshold.h"
#include "host/numerics/normal_rules.h"

namespace spall {
namespace {

class InitiationAverage {
 public:
  InitiationAverage(const Ingress& ingress, const RandomInputs& inputs, const Values& times)
      : ingress_(ingress),
        inputs_(inputs),
        tables_(inputs),
        times_(map_to_vector(times, [&](double time) { return std::log(time / ingress.reference_age); })) {
    closed_ = choose_closed_input(
        ingress, inputs,
        {ingress.cover, ingress.diffusion, ingress.critical, ingress.surface, ingress.convection},
        [&](Input input, double score) { return inputs[input].from_score(score); });
    // In resistance-load the inputs of the member come first, and play no part here.
    for (size_t row = 0; row < inputs.random().size(); ++row) {
      const Input input = inputs.random()[row];
      if (input.index >= ingress.cover.index && !is_closed(input)) rows_.push_back(row);
    }
  }

  size_t dimensions() const { return rows_.size(); }
  bool smooth() const { return closed_ || rows_.empty(); }

  Values over(const std::vector<NormalPoint>& rule) const {
    constexpr size_t kParts = 16;
    std::vector<Values> sums(kParts, Values(times_.size()));
    parallel_for(kParts, [&](size_t part) {
      Values independent(inputs_.random().size());
      for (size_t p = part; p < rule.size(); p += kParts) {
        for (size_t d = 0; d < rows_.size(); ++d) independent[rows_[d]] = rule[p].scores[d];
        const StartThreshold threshold = start_threshold(ingress_, closed_, tables_(independent));
        for (size_t i = 0; i < times_.size(); ++i)
          sums[part][i] += rule[p].weight * started(threshold, times_[i]);
      }
    });
    for (size_t part = 1; part < kParts; ++part)
      std::transform(sums[0].begin(), sums[0].end(), sums[part].begin(), sums[0].begin(), std::plus<>());
    return sums[0];
  }

 private:
  bool is_closed(Input input) const { return closed_ && closed_->index == input.index; }

  /// P(started by t), given all inputs but the closed one.
  double started(const StartThreshold& threshold, double log_age) const {
    const double level = threshold.at(log_age);
    if (!closed_ || std::isinf(level)) return (level > 0) == threshold.starts_below ? 1 : 0;
    return threshold.starts_below ? inputs_[*closed_].cdf(level) : inputs_[*closed_].tail(level);
  }

  const Ingress& ingress_;
  const RandomInputs& inputs_;
  InputTables tables_;
  Values times_;
  std::optional<Input> closed_;
  std::vector<size_t> rows_;
};

Solution by_quadrature(const InitiationAverage& average, const Values& times) {
  const size_t dimensions = average.dimensions();
  Solution solution(times, average.over(trapezoid_rule(Values(dimensions, 1))));
  for (double spacing = 0.5; dimensions > 0 && std::pow(14 / spacing, dimensions) < 2e5; spacing /= 2) {
    const Values finer = average.over(trapezoid_rule(Values(dimensions, spacing)));
    Values change(times.size());
    for (size_t i = 0; i < times.size(); ++i) change[i] = std::abs(finer[i] - solution.pf[i]) + kBeyondRule;
    solution = Solution(times, finer, change);
    if (solution.is_within(2e-5)) break;
  }
  solution.details.facts["integration"] = "quadrature";
  return solution;
}

/// The error is four standard errors of the mean of independent rules.
Solution by_quasi_monte_carlo(const InitiationAverage& average, const Values& times) {
  constexpr size_t kRules = 16;
  Values mean(times.size());
  Values scatter(times.size());
  for (size_t rule = 1; rule <= kRules; ++rule) {
    const Values pf = average.over(sobol_rule(average.dimensions(), 1 << 14, rule));
    for (size_t i = 0; i < times.size(); ++i) {
      const double step = pf[i] - mean[i];
      mean[i] += step / static_cast<double>(rule);
      scatter[i] += step * (pf[i] - mean[i]);
    }
  }
  // An average of zeros and ones cannot be finer than the weight of one point.
  const double grain = average.smooth() ? 0 : 1.0 / (kRules << 14);
  Solution solution(times, mean, map_to_vector(scatter, [&](double sum) {
                      return 4 * std::max(grain, std::sqrt(sum / (kRules * (kRules - 1))));
                    }));
  solution.details.facts["integration"] = "quasi-Monte Carlo";
  return solution;
}

}  // namespace

Solution solve_initiation(const Ingress& ingress, const RandomInputs& inputs, const Values& times) {
  const InitiationAverage average(ingress, inputs, times);
  if (average.dimensions() > 3 || !average.smooth()) return by_quasi_monte_carlo(average, times);
  Solution quadrature = by_quadrature(average, times);
  if (quadrature.is_within(1e-4)) return quadrature;
  // Quasi-Monte Carlo copes better with jumps, but is blind to the far tail and may not know it.
  const Solution sampled = by_quasi_monte_carlo(average, times);
  for (size_t i = 0; i < times.size(); ++i) {
    if (quadrature.pf[i] < 1e-3 || sampled.error[i] >= quadrature.error[i]) continue;
    quadrature.pf[i] = sampled.pf[i];
    quadrature.beta[i] = sampled.beta[i];
    quadrature.error[i] = sampled.error[i];
    quadrature.details.facts["integration"] = "quadrature and quasi-Monte Carlo";
  }
  return quadrature;
}

}  // namespace spall
