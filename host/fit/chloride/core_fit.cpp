#include "host/fit/chloride/core_fit.h"

#include <numbers>

#include "host/base/text.h"
#include "host/base/units.h"
#include "host/models/chloride/laws.h"
#include "host/numerics/calculus.h"

namespace spall {
namespace {

constexpr double kMm2YearPerM2S = 1e6 * kDaysPerYear * kSecondsPerDay;

double residual(const Core& core, std::span<const double> x, double initial, const Slice& slice) {
  const double excess = slice.content - profile_at(core, x, initial, slice.depth_mm);
  return slice.under_limit ? std::min(excess, 0.0) : excess;
}

double residual_sum(const Core& core, std::span<const double> x, double initial) {
  double sum = 0;
  for (const Slice& slice : core.slices) sum += square(residual(core, x, initial, slice));
  return sum;
}

/// Given the coefficient, the surface content is a linear fit. It starts with every limit as a measurement,
/// and lets go of those that the profile stays under.
Values with_best_surface(const Core& core, double diffusion, double initial) {
  const Values shares = map_to_vector(core.slices, [&](const Slice& slice) {
    return profile_at(core, std::array{1.0, diffusion}, 0, slice.depth_mm);
  });
  double rise = kInfinity;
  for (size_t counted_before = 0, pass = 0; pass <= core.slices.size(); ++pass) {
    double cross = 0;
    double own = 1e-300;
    size_t count = 0;
    for (size_t i = 0; i < shares.size(); ++i) {
      const Slice& slice = core.slices[i];
      if (slice.under_limit && !(initial + rise * shares[i] > slice.content)) continue;
      cross += shares[i] * (slice.content - initial);
      own += square(shares[i]);
      ++count;
    }
    rise = cross / own;
    if (count == std::exchange(counted_before, count)) break;
  }
  return {initial + rise, diffusion};
}

Fit as_fit(const CoreFit& core) {
  Fit fit("", core.maximum, core.measured);
  fit.converged = core.problem.empty();
  return fit;
}

}  // namespace

double profile_at(const Core& core, std::span<const double> x, double initial, double depth_mm) {
  const double length = 2 * std::sqrt(x[1] * kMm2YearPerM2S * core.age_years);
  return initial + (x[0] - initial) * ingress_share(depth_mm, length);
}

CoreFit fit_core(const Core& core, double initial) {
  Values contents;
  std::set<double> depths;
  for (const Slice& slice : core.slices) {
    if (slice.under_limit) continue;
    contents.push_back(slice.content);
    depths.insert(slice.depth_mm);
  }
  const auto count = static_cast<double>(contents.size());
  if (count < 3 || depths.size() < 2)
    return {fmt::format("too few slices: {}, where 3 are needed", depths.size())};
  if (*std::max_element(contents.begin(), contents.end()) <= initial)
    return {"no chloride above the initial content"};

  // Diffusion lengths from a third of the first depth to 50 times the last.
  const auto diffusion_of = [&](double log_length) {
    return square(std::exp(log_length) / 2) / (kMm2YearPerM2S * core.age_years);
  };
  const double first = *depths.upper_bound(0);
  const Values lengths = evenly_spaced(std::log(first / 3), std::log(50 * core.slices.back().depth_mm), 100);
  const auto misfit = [&](double log_length) {
    return residual_sum(core, with_best_surface(core, diffusion_of(log_length), initial), initial);
  };
  const Values sums = map_to_vector(lengths, misfit);
  const auto best = static_cast<size_t>(std::min_element(sums.begin(), sums.end()) - sums.begin());
  if (best + 1 == sums.size()) return {"the content does not fall with depth"};
  if (sums[0] <= sums[best] * (1 + 1e-6)) return {"the chloride has not passed the first slice"};
  const double length = find_root([&](double at) { return misfit(at + 1e-6) - misfit(at - 1e-6); },
                                  lengths[best - 1], lengths[best + 1], 1e-10);
  const Values x = with_best_surface(core, diffusion_of(length), initial);
  if (x[0] <= initial) return {"the content does not fall with depth"};

  CoreFit fit{"", {}, contents.size(), std::max(misfit(length), square(1e-7 * x[0]))};
  const double variance = fit.residual_sum / (count - 2);
  fit.maximum = maximise({{{"surface", x[0]}, {"diffusion_m2_s", x[1]}},
                          [&](std::span<const double> moved, double*) {
                            return -residual_sum(core, moved, initial) / (2 * variance);
                          },
                          false,
                          count - 2});
  if (!fit.maximum.converged || !fit.maximum.identified)
    return {"the profile does not fix the two parameters"};
  fit.maximum.log_likelihood = -count / 2 * (std::log(2 * std::numbers::pi * fit.residual_sum / count) + 1);
  const double mean = std::accumulate(contents.begin(), contents.end(), 0.0) / count;
  fit.r_squared =
      1 - fit.residual_sum / std::accumulate(contents.begin(), contents.end(), 0.0,
                                             [&](double sum, double c) { return sum + square(c - mean); });
  return fit;
}

void judge_slices(Names& warnings, const Core& core, const CoreFit& fit, double initial,
                  const std::string& file) {
  constexpr double kCloseFit = 0.99;
  if (fit.r_squared > kCloseFit) return;

  // The slice with the largest residual, and the first, which pulls the profile too hard to show one.
  const Values x = fit.maximum.values();
  const Values sizes = map_to_vector(
      core.slices, [&](const Slice& slice) { return std::abs(residual(core, x, initial, slice)); });
  const std::set<std::ptrdiff_t> places{0, std::max_element(sizes.begin(), sizes.end()) - sizes.begin()};
  const auto suspect = [&](std::ptrdiff_t place) {
    const Slice& slice = core.slices[place];
    return Suspect{
        slice.line,
        fmt::format("the content {:g} at {:g} mm of core {}", slice.content, slice.depth_mm,
                    excerpt(core.name)),
        [&core, initial, place] {
          return as_fit(fit_core({core.name, core.age_years, all_but(core.slices, place)}, initial));
        }};
  };
  judge_influence(warnings, as_fit(fit), file, map_to_vector(places, suspect));
}

}  // namespace spall
