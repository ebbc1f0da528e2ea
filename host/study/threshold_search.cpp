#include "host/study/threshold_search.h"

#include "host/base/text.h"

namespace spall {
namespace {

/// Ends that are further apart than this ratio are brought together in logarithms first.
constexpr double kWidestRatio = 20;
/// A threshold below this is at 0. No key has a unit that small.
constexpr double kAsGoodAsZero = 1e-100;
constexpr double kMostGridProbes = 100;

double on_grid(double value, double grain) {
  return grain > 0 ? tidy(std::round(value / grain) * grain) : value;
}

}  // namespace

std::optional<Interval> ThresholdSearch::first_change(const Function& excess) const {
  Values values(tried_.begin(), tried_.end());
  if (!safe_is_low_) std::reverse(values.begin(), values.end());
  const auto fails =
      std::find_if(values.begin(), values.end(), [&](double value) { return excess(value) > 0; });
  if (fails == values.begin() || fails == values.end()) return std::nullopt;
  const double before = *std::prev(fails);
  return Interval{std::min(before, *fails), std::max(before, *fails)};
}

bool ThresholdSearch::is_settled(Interval gap) const {
  const double width = gap.upper - gap.lower;
  if (bracket_.grain > 0) return width < 1.5 * bracket_.grain;
  const double size = std::max(std::abs(gap.lower), std::abs(gap.upper));
  const double whole = bracket_.between.upper - bracket_.between.lower;
  const bool are_neighbours = width <= 4 * std::numeric_limits<double>::epsilon() * size;
  return width <= tolerance_ * std::min(size, whole) || size < kAsGoodAsZero || are_neighbours;
}

void ThresholdSearch::narrow(Interval gap, const Function& excess) {
  const size_t before = tried_.size();
  const double near = std::min(std::abs(gap.lower), std::abs(gap.upper));
  const double far = std::max(std::abs(gap.lower), std::abs(gap.upper));
  const double whole = bracket_.between.upper - bracket_.between.lower;
  const double sign = gap.upper > 0 ? 1 : -1;

  if (bracket_.grain > 0) {
    tried_.insert(on_grid((gap.lower + gap.upper) / 2, bracket_.grain));
  } else if (gap.lower < 0 && gap.upper > 0) {
    tried_.insert(0);
  } else if (near == 0) {
    // The size of the threshold is unknown, so each step down is longer than the last.
    tried_.insert(sign * std::max(far * std::min(0.1, far / whole), kAsGoodAsZero / 2));
  } else if (far > kWidestRatio * near) {
    tried_.insert(sign * std::sqrt(near) * std::sqrt(far));
  } else {
    const auto recorded = [&](double value) { return excess(*tried_.insert(value).first); };
    find_root(recorded, gap.lower, gap.upper, tolerance_ * std::min(near, whole));
  }

  // The root finder stops at once where the test is exactly on its limit.
  if (tried_.size() == before) tried_.insert(std::midpoint(gap.lower, gap.upper));
}

double ThresholdSearch::last_safe_value(const Function& excess) {
  while (const std::optional<Interval> gap = first_change(excess)) {
    if (is_settled(*gap)) return safe_is_low_ ? gap->lower : gap->upper;
    narrow(*gap, excess);
  }
  return kUndefined;
}

Values ThresholdSearch::probes_between(double from, double to, double grain, int spread) {
  const double gaps =
      grain > 0 ? std::min(std::round(std::abs(to - from) / grain), kMostGridProbes + 1) : spread + 1;
  Values probes;
  for (int i = 1; i < gaps; ++i) probes.push_back(on_grid(std::lerp(from, to, i / gaps), grain));
  return probes;
}

bool ThresholdSearch::holds_beyond(double value, const Function& excess, int spread) {
  // From the safe end, since the search goes on from the first that fails.
  const double end = safe_is_low_ ? bracket_.between.lower : bracket_.between.upper;
  for (const double probe : probes_between(end, value, bracket_.grain, spread)) {
    tried_.insert(probe);
    if (excess(probe) > 0) return false;
  }
  return true;
}

}  // namespace spall
