#include "host/numerics/curve_interpolation.h"

// Boost 1.74's pchip.hpp calls isnan without naming its namespace.
namespace boost::math::interpolators {
using std::isnan;  // NOLINT(misc-unused-using-decls)
}
#include <boost/math/interpolators/cubic_hermite.hpp>
#include <boost/math/interpolators/pchip.hpp>

namespace spall {
namespace {

/// A time that is this share of an interval from a known one is that time, but for rounding.
constexpr double kAtKnownTime = 1e-9;

using Cubic = boost::math::interpolators::cubic_hermite<Values>;

/// The slope at point `end` of the parabola through it and the next two, limited so that the cubic stays
/// monotone. Boost would take the chord, which is of lower order.
double end_slope(const Values& x, const Values& y, size_t end, size_t next, size_t last) {
  const double chord = (y[next] - y[end]) / (x[next] - x[end]);
  const double next_chord = (y[last] - y[next]) / (x[last] - x[next]);
  const double slope = chord + (chord - next_chord) * (x[next] - x[end]) / (x[last] - x[end]);
  return std::clamp(slope, std::min(0.0, 3 * chord), std::max(0.0, 3 * chord));
}

Cubic monotone_cubic(Values x, Values y) {
  SPALL_EXPECT(x.size() >= 2);
  // Boost's rule gives the slopes at the inner points. It needs four points, and a slope depends only on
  // the neighbours, so a shorter stretch is given more along its last chord.
  constexpr size_t kLeastPoints = 4;
  Values longer_x = x;
  Values longer_y = y;
  for (size_t end = x.size(); end < kLeastPoints; ++end) {
    longer_x.push_back(2 * longer_x[end - 1] - longer_x[end - 2]);
    longer_y.push_back(2 * longer_y[end - 1] - longer_y[end - 2]);
  }
  const boost::math::interpolators::pchip<Values> rule(std::move(longer_x), std::move(longer_y));
  Values slopes = map_to_vector(x, [&](double at) { return rule.prime(at); });

  if (const size_t last = x.size() - 1; last >= 2) {
    slopes.front() = end_slope(x, y, 0, 1, 2);
    slopes.back() = end_slope(x, y, last, last - 1, last - 2);
  }
  return {std::move(x), std::move(y), std::move(slopes)};
}

}  // namespace

/// The cubic through a stretch of points whose times and probabilities are all positive.
class CurveInterpolation::LogCubic {
 public:
  LogCubic(Values log_times, Values log_pf)
      : first_(log_times.front()),
        last_(log_times.back()),
        cubic_(monotone_cubic(std::move(log_times), std::move(log_pf))) {}

  double pf(double time) const { return std::exp(cubic_(place_of(time))); }
  /// Of log pf against log time.
  double slope(double time) const { return cubic_.prime(place_of(time)); }

 private:
  double place_of(double time) const { return std::clamp(std::log(time), first_, last_); }

  double first_, last_;
  Cubic cubic_;
};

CurveInterpolation::CurveInterpolation(Values times, Values pf)
    : times_(std::move(times)), pf_(std::move(pf)), cubics_(times_.size()) {
  SPALL_EXPECT(!times_.empty() && times_.size() == pf_.size());
  for (size_t first = 0; first < times_.size();) {
    // Gather the stretch that starts here. Times that differ only in their last bits end it too.
    Values log_times;
    Values log_pf;
    for (size_t i = first; i < times_.size() && times_[i] > 0 && pf_[i] > 0 && std::isfinite(pf_[i]); ++i) {
      if (i > first && std::log(times_[i]) <= log_times.back()) break;
      log_times.push_back(std::log(times_[i]));
      log_pf.push_back(std::log(pf_[i]));
    }

    const size_t points = log_times.size();
    if (points >= 2) {
      const auto cubic = std::make_shared<const LogCubic>(std::move(log_times), std::move(log_pf));
      std::fill_n(&cubics_[first], points - 1, cubic);
    }
    first += std::max<size_t>(points, 1);
  }
}

size_t CurveInterpolation::interval_of(double time) const {
  return static_cast<size_t>(std::upper_bound(times_.begin(), times_.end(), time) - times_.begin()) - 1;
}

double CurveInterpolation::operator()(double time) const {
  if (time <= times_.front()) return pf_.front();
  if (time >= times_.back()) return pf_.back();
  const size_t i = interval_of(time);
  if (!cubics_[i]) return std::lerp(pf_[i], pf_[i + 1], (time - times_[i]) / (times_[i + 1] - times_[i]));
  return time == times_[i] ? pf_[i] : cubics_[i]->pf(time);
}

double CurveInterpolation::doubt(double time) const {
  if (time <= times_.front() || time >= times_.back()) return 0;
  const size_t i = interval_of(time);
  const double x = (time - times_[i]) / (times_[i + 1] - times_[i]);
  if (x < kAtKnownTime || x > 1 - kAtKnownTime) return 0;

  const double rise = std::abs(pf_[i + 1] - pf_[i]);
  if (!cubics_[i]) return std::max(x, 1 - x) * rise;
  const double value = (*this)(time);
  if (times_.size() == 2) return std::abs(value - std::lerp(pf_[i], pf_[i + 1], x));

  // The bends at the two ends may cancel in the value, so the larger one counts here.
  const double width = std::log(times_[i + 1] / times_[i]);
  const double chord = std::log(pf_[i + 1] / pf_[i]) / width;
  const double bend = std::max(std::abs(cubics_[i]->slope(times_[i]) - chord),
                               std::abs(cubics_[i]->slope(times_[i + 1]) - chord));
  return std::min(rise, value * std::expm1(x * (1 - x) * bend * width));
}

}  // namespace spall
