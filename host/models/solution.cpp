#include "host/models/solution.h"

#include "host/numerics/curve_interpolation.h"
#include "host/numerics/special.h"

namespace spall {

double reliability_index(double pf) { return std::isnan(pf) ? pf : -normal_quantile(pf); }

Solution::Solution(Values times, Values probabilities, Values errors)
    : time(std::move(times)), pf(std::move(probabilities)), error(std::move(errors)) {
  for (double& value : pf) value = std::clamp(value, 0.0, 1.0);
  beta = map_to_vector(pf, reliability_index);
  error.resize(pf.size());
}

void Solution::mark_approximate(const std::string& remark) {
  approximate = true;
  error.assign(pf.size(), kUndefined);
  details.remarks.push_back(remark);
}

double Solution::relative_error() const {
  if (!std::all_of(error.begin(), error.end(), [](double off) { return std::isfinite(off); }))
    return kUndefined;
  // Below 1e-12 no simulation or design code can tell, and the rules of quadrature run out.
  // A surrogate is not made for the foot of its curve.
  const double least = std::max(is_of_surrogate() ? pf.back() / 10 : 0, 1e-12);
  double largest = 0;
  for (size_t i = 0; i < pf.size(); ++i) largest = std::max(largest, error[i] / std::max(pf[i], least));
  return largest;
}

bool Solution::is_within(double share) const {
  return std::equal(pf.begin(), pf.end(), error.begin(),
                    [&](double value, double off) { return off <= share * value + 1e-14; });
}

Solution solve_on_few_times(const Values& times, const std::function<Solution(const Values&)>& solve,
                            const Values& kinks) {
  if (times.size() <= 150) return solve(times);
  Values few;
  const auto take = [&](size_t first, size_t end) {
    for (size_t i = first; i < end; i += std::clamp<size_t>((i - first) / 5, 1, (times.size() + 79) / 80))
      few.push_back(times[i]);
  };
  size_t first = 0;
  for (const double kink : kinks) {
    const auto after =
        static_cast<size_t>(std::upper_bound(times.begin(), times.end(), kink) - times.begin());
    if (after > first + 1) take(std::exchange(first, after - 1), after - 1);
  }
  take(first, times.size() - 1);
  few.push_back(times.back());
  const Solution coarse = solve(few);
  const CurveInterpolation curve(few, coarse.pf);
  const CurveInterpolation error(few, coarse.error);
  Solution fine(times, map_to_vector(times, curve),
                map_to_vector(times, [&](double t) { return error(t) + curve.doubt(t); }));
  fine.details = coarse.details;
  fine.start = coarse.start;
  for (const auto& [channel, values] : coarse.series)
    fine.series.push_back({channel, map_to_vector(times, CurveInterpolation(few, values))});
  return fine;
}

}  // namespace spall
