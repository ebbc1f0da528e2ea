#include "host/models/updating/periods.h"

namespace spall {
namespace {

/// Times that differ by less than this share are one time, but for rounding.
constexpr double kOneTime = 1e-9;

}  // namespace

FailurePeriods::FailurePeriods(const Observations& observations, const Values& times)
    : ends(observations.limit_times()) {
  ends.insert(ends.end(), times.begin(), times.end());
  ends.insert(ends.end(), {0, kInfinity});
  std::sort(ends.begin(), ends.end());
  ends.erase(
      std::unique(ends.begin(), ends.end(), [](double a, double b) { return b <= a * (1 + kOneTime); }),
      ends.end());

  likelihoods =
      map_to_vector(ends, [&](double end) { return observations.log_likelihood_of_failing_at(end); });
  log_largest = *std::max_element(likelihoods.begin(), likelihoods.end());
  for (double& likelihood : likelihoods) likelihood = std::exp(likelihood - log_largest);
}

size_t FailurePeriods::ending_at(double time) const {
  return static_cast<size_t>(std::lower_bound(ends.begin(), ends.end(), time * (1 - 2 * kOneTime)) -
                             ends.begin());
}

Values FailurePeriods::cumulative(const Values& by_period, const Values& times) const {
  Values sums(by_period.size());
  std::partial_sum(by_period.begin(), by_period.end(), sums.begin());
  return map_to_vector(times, [&](double time) { return sums[ending_at(time)]; });
}

}  // namespace spall
