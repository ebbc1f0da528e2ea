#include "host/numerics/curve_interpolation.h"

namespace spall {

CurveInterpolation::CurveInterpolation(Values times, Values pf)
    : times_(std::move(times)), pf_(std::move(pf)) {}

size_t CurveInterpolation::interval_of(double time) const {
  return static_cast<size_t>(std::upper_bound(times_.begin(), times_.end(), time) - times_.begin()) - 1;
}

bool CurveInterpolation::logarithmic(size_t interval) const {
  return interval < times_.size() - 1 && times_[interval] > 0 && pf_[interval] > 0 && pf_[interval + 1] > 0;
}

double CurveInterpolation::log_chord(size_t interval) const {
  return std::log(pf_[interval + 1] / pf_[interval]) / std::log(times_[interval + 1] / times_[interval]);
}

/// The slope at an end of an interval.
double CurveInterpolation::log_slope(size_t point, size_t interval) const {
  const auto width = [&](size_t i) { return std::log(times_[i + 1] / times_[i]); };
  const size_t beyond = point == interval ? interval - 1 : interval + 1;
  const size_t opposite = point == interval ? interval + 1 : interval - 1;
  const double chord = log_chord(interval);
  if (logarithmic(beyond)) {
    const double other = log_chord(beyond);
    if (chord * other <= 0) return 0;
    const double weight = (1 + width(beyond) / (width(beyond) + width(interval))) / 3;
    return 1 / (weight / chord + (1 - weight) / other);
  }
  if (!logarithmic(opposite)) return chord;
  const double slope =
      chord + (chord - log_chord(opposite)) * width(interval) / (width(interval) + width(opposite));
  return std::clamp(slope, std::min(0.0, 3 * chord), std::max(0.0, 3 * chord));
}

double CurveInterpolation::operator()(double time) const {
  if (time <= times_.front()) return pf_.front();
  if (time >= times_.back()) return pf_.back();
  const size_t i = interval_of(time);
  if (!logarithmic(i)) return std::lerp(pf_[i], pf_[i + 1], (time - times_[i]) / (times_[i + 1] - times_[i]));
  const double run = std::log(time / times_[i]);
  const double x = run / std::log(times_[i + 1] / times_[i]);
  const double chord = log_chord(i);
  const double bend = (1 - x) * (log_slope(i, i) - chord) - x * (log_slope(i + 1, i) - chord);
  return pf_[i] * std::exp(run * (chord + (1 - x) * bend));
}

double CurveInterpolation::doubt(double time) const {
  if (time <= times_.front() || time >= times_.back()) return 0;
  const size_t i = interval_of(time);
  const double x = (time - times_[i]) / (times_[i + 1] - times_[i]);
  const double value = (*this)(time);
  const double rise = std::abs(pf_[i + 1] - pf_[i]);
  if (x < 1e-9 || x > 1 - 1e-9) return 0;
  if (!logarithmic(i)) return std::max(x, 1 - x) * rise;
  if (times_.size() == 2) return std::abs(value - std::lerp(pf_[i], pf_[i + 1], x));
  // The bends at the two ends may cancel in the value, so they are added here.
  const double chord = log_chord(i);
  const double bend = std::max(std::abs(log_slope(i, i) - chord), std::abs(log_slope(i + 1, i) - chord));
  return std::min(rise, value * std::expm1(x * (1 - x) * bend * std::log(times_[i + 1] / times_[i])));
}

std::optional<double> first_crossing(const Values& times, const Values& pf, double level) {
  double time_before = 0;
  double pf_before = 0;
  for (size_t i = 0; i < times.size(); ++i) {
    if (pf[i] >= level) return std::lerp(time_before, times[i], (level - pf_before) / (pf[i] - pf_before));
    if (std::isnan(pf[i])) continue;
    time_before = times[i];
    pf_before = pf[i];
  }
  return std::nullopt;
}

}  // namespace spall
