#include "host/fit/distribution/erlang_em.h"

#include "host/numerics/special.h"

namespace spall {
namespace {

/// One E step, in logarithms. Returns the log-likelihood of `law`; `next` gets the M step.
double em_step(const HyperErlang& law, std::span<const Bin> bins, HyperErlang* next) {
  const size_t branches = law.shapes.size();
  Values work(4 * branches);
  double* constant = work.data();
  double* share = constant + branches;
  double* mass = share + branches;
  double* moment = mass + branches;
  for (size_t m = 0; m < branches; ++m)
    constant[m] =
        std::log(law.weights[m]) + law.shapes[m] * std::log(law.rates[m]) - log_gamma(law.shapes[m]);
  double total = 0;
  double count = 0;
  for (const Bin& bin : bins) {
    double largest = -kInfinity;
    for (size_t m = 0; m < branches; ++m)
      largest = std::max(
          largest, share[m] = constant[m] + (law.shapes[m] - 1) * bin.mean_log - law.rates[m] * bin.mean);
    double sum = 0;
    for (size_t m = 0; m < branches; ++m)
      sum += share[m] =
          share[m] == largest ? 1 : (share[m] < largest - 36 ? 0 : std::exp(share[m] - largest));
    total += bin.count * (largest + std::log(sum));
    count += bin.count;
    const double weight = bin.count / sum;
    for (size_t m = 0; m < branches; ++m) {
      mass[m] += weight * share[m];
      moment[m] += weight * share[m] * bin.mean;
    }
  }
  for (size_t m = 0; next != nullptr && m < branches; ++m) {
    next->rates[m] = moment[m] > 0 ? law.shapes[m] * mass[m] / moment[m] : law.rates[m];
    next->weights[m] = std::max(mass[m] / count, 1e-100);
  }
  return total;
}

/// The step beyond three successive laws, in the logarithms of their weights and rates.
HyperErlang extrapolate(const HyperErlang& a, const HyperErlang& b, const HyperErlang& c, double longest) {
  const auto each = [&](const auto& visit) {
    for (const auto field : {&HyperErlang::weights, &HyperErlang::rates}) {
      for (size_t m = 0; m < a.shapes.size(); ++m) {
        const double first = std::log((b.*field)[m] / (a.*field)[m]);
        visit(field, m, first, std::log((c.*field)[m] / (b.*field)[m]) - first);
      }
    }
  };
  double moves = 0;
  double bends = 1e-300;
  each([&](auto, size_t m, double move, double bend) {
    moves += c.weights[m] * move * move;
    bends += c.weights[m] * bend * bend;
  });
  const double length = std::clamp(std::sqrt(moves / bends), 1.0, longest);
  HyperErlang far = a;
  each([&](auto field, size_t m, double move, double bend) {
    (far.*field)[m] *= std::exp(std::clamp(2 * length * move + length * length * bend, -5.0, 5.0));
  });
  const double total = std::accumulate(far.weights.begin(), far.weights.end(), 0.0);
  for (double& weight : far.weights) weight /= total;
  return far;
}

}  // namespace

std::vector<Bin> make_bins(const Values& sorted, double unit, size_t bins) {
  const double most_count = std::ceil(static_cast<double>(sorted.size()) / static_cast<double>(bins));
  const double log_unit = std::log(unit);
  const double most_width = std::clamp(
      (std::log(sorted.back()) - std::log(sorted.front())) / static_cast<double>(bins), 1e-12, 0.25);
  std::vector<Bin> result;
  double first_log = 0;
  for (const double value : sorted) {
    const double log_value = std::log(value) - log_unit;
    if (result.empty() || result.back().count >= most_count || log_value > first_log + most_width) {
      result.push_back({0, 0, 0});
      first_log = log_value;
    }
    Bin& bin = result.back();
    bin.count += 1;
    bin.mean += (std::max(value / unit, 1e-200) - bin.mean) / bin.count;
    bin.mean_log += (std::max(log_value, std::log(1e-200)) - bin.mean_log) / bin.count;
  }
  return result;
}

double log_likelihood(const HyperErlang& law, std::span<const Bin> bins) {
  return em_step(law, bins, nullptr);
}

HyperErlang run_em(HyperErlang law, std::span<const Bin> bins, int cycles, double tolerance) {
  HyperErlang first = law;
  HyperErlang second = law;
  HyperErlang third = law;
  double longest = 4;
  double before = -kInfinity;
  bool converged = false;
  for (int cycle = 0; cycle < cycles && !converged; ++cycle) {
    const double now = em_step(law, bins, &first);
    converged = now - std::exchange(before, now) < tolerance;
    const double safe = em_step(first, bins, &second);
    const bool better = em_step(extrapolate(law, first, second, longest), bins, &third) >= safe;
    longest = std::clamp(better ? 2 * longest : longest / 4, 1.0, 1e4);
    law = better ? third : second;
  }
  law.log_likelihood = log_likelihood(law, bins);
  law.converged = converged;
  return law;
}

}  // namespace spall
