#include "host/numerics/score_spline.h"

#include "kernels/random/law.h"

namespace spall {
namespace {
constexpr double kReach = kernel::kScoreReach;
}

ScoreSpline::ScoreSpline(const Function& f, size_t intervals) {
  const double width = 2 * kReach / static_cast<double>(intervals);
  double y0 = f(-kReach);
  for (size_t i = 0; i < intervals; ++i) {
    const double start = -kReach + static_cast<double>(i) * width;
    const double y3 = f(start + width);
    const double a = f(start + width / 3) - y0;
    const double b = f(start + 2 * width / 3) - y0;
    const double c = y3 - y0;
    terms_.insert(terms_.end(),
                  {y0, 9 * a - 4.5 * b + c, -22.5 * a + 18 * b - 4.5 * c, 13.5 * (a - b) + 4.5 * c});
    y0 = y3;
  }
}

ScoreSpline ScoreSpline::refined(const Function& f) {
  for (size_t intervals = 40;; intervals *= 2) {
    ScoreSpline spline(f, intervals);
    const double width = 2 * kReach / static_cast<double>(intervals);
    bool close = true;
    for (size_t i = 0; close && i < intervals; ++i) {
      const double z = -kReach + (static_cast<double>(i) + 0.13) * width;  // where a cubic errs most
      if (std::abs(z) > 7) continue;
      const double truth = f(z);
      const double slope = std::abs(spline.terms_[4 * i + 1]) / width;
      close = truth < -86 || std::abs(spline(z) - truth) <= 1e-5 * slope + 3e-8 * (1 + std::abs(truth));
    }
    if (close || intervals >= 2560) return spline;
  }
}

double ScoreSpline::operator()(double score) const {
  const double place =
      (std::clamp(score, -kReach, kReach) / (2 * kReach) + 0.5) * static_cast<double>(intervals());
  const size_t index = std::min(static_cast<size_t>(place), intervals() - 1);
  const double x = place - static_cast<double>(index);
  const double* term = &terms_[4 * index];
  return term[0] + x * (term[1] + x * (term[2] + x * term[3]));
}

}  // namespace spall
