// Moments of the two margins. The width is normal. The section loss is a sum of indicators, since a
// derivative cannot see the noise through the threshold at which a crack opens.
#include <numbers>

#include "host/models/crack_repair/repair.h"
#include "host/models/margin_analysis.h"
#include "host/numerics/special.h"

namespace spall {
namespace {

class RepairMoments {
  using Kernel = kernel::CrackRepairKernel;

 public:
  RepairMoments(const RepairedCrack& crack, Values inputs, size_t steps)
      : crack_(crack), x_(std::move(inputs)) {
    Values widths = crack.history;
    double variance = 0;
    for (size_t n = 0; n < steps; ++n) {
      if (n > 0 && age(n) == 0) {
        std::fill(widths.begin(), widths.end(), 0);
        variance = 0;
      }
      if (age(n) == response_.size()) response_.push_back(next_response());
      variance += square(x_[Kernel::kScatter] * response_[age(n)]);
      const double width = std::inner_product(widths.begin(), widths.end(), crack.coefficients.begin(),
                                              x_[Kernel::kIntercept]);
      widths.insert(widths.begin(), width);
      widths.pop_back();
      width_.push_back(width);
      variance_.push_back(variance);
      const double above = width - x_[Kernel::kOpenWidth] * (variance > 0 ? 1 : 1 - double{kernel::kTie});
      open_score_.push_back(variance > 0 ? above / std::sqrt(variance) : std::copysign(40.0, above));
    }
  }

  /// With `smooth`, corrosion may start between steps, so that the result has derivatives.
  Values mean_margins(bool smooth) const {
    const double tie = x_[Kernel::kScatter] == 0 ? kernel::kTie : 0;
    if (crack_.limits_width)
      return map_to_vector(width_, [&](double width) { return x_[Kernel::kWidthLimit] * (1 + tie) - width; });
    const double start = smooth ? start_step() + 0.5 : std::ceil(start_step());
    Values margins;
    double loss = 0;
    for (size_t n = 0; n < width_.size(); ++n) {
      loss += std::clamp(static_cast<double>(n + 1) - start, 0.0, 1.0) * loss_per_current() *
              by_state(Kernel::kSealedCurrent, n);
      margins.push_back(x_[Kernel::kLossLimit] * (1 - tie) - loss);
    }
    return margins;
  }

  Values variances() const {
    if (crack_.limits_width) return variance_;
    const double start = std::ceil(start_step());
    const double jump = loss_per_current() * (x_[Kernel::kOpenCurrent] - x_[Kernel::kSealedCurrent]);
    const auto uncertain = [&](size_t n) {
      return static_cast<double>(n) >= start && std::abs(open_score_[n]) < 7;
    };
    Values result;
    Values covariance;  // of this width with the one `lag` steps before it
    double total = 0;
    for (size_t n = 0; n < width_.size(); ++n) {
      covariance.resize(age(n));
      covariance.push_back(0);
      for (size_t lag = 0; lag <= age(n); ++lag) {
        covariance[lag] += square(x_[Kernel::kScatter]) * response_[age(n)] * response_[age(n) - lag];
        if (!uncertain(n) || !uncertain(n - lag)) continue;
        const double both =
            bivariate_normal_cdf(open_score_[n], open_score_[n - lag],
                                 covariance[lag] / std::sqrt(variance_[n] * variance_[n - lag]));
        total += (lag == 0 ? 1 : 2) * (both - normal_cdf(open_score_[n]) * normal_cdf(open_score_[n - lag]));
      }
      result.push_back(square(jump) * total);
    }
    return result;
  }

  /// The step, with its fraction, at which the content from the mean dose reaches the critical one.
  double start_step() const {
    double dose = 0;
    double before = 0;
    for (size_t n = 0; n < width_.size(); ++n) {
      dose += by_state(Kernel::kSealedDiffusion, n) * crack_.step_years;
      const double z = std::min(x_[Kernel::kCover] / (2 * std::sqrt(dose)), 20.0);
      const double share =
          (1 + 2 * z * z) * std::erfc(z) - 2 * z * std::exp(-z * z) * std::numbers::inv_sqrtpi;
      const double content =
          x_[Kernel::kSurfaceGrowth] * static_cast<double>(n + 1) * crack_.step_years * share;
      if (content >= x_[Kernel::kCritical])
        return static_cast<double>(n) + (x_[Kernel::kCritical] - before) / (content - before);
      before = content;
    }
    return kInfinity;
  }

 private:
  /// Steps since the last repair, from 0.
  size_t age(size_t n) const { return crack_.cycle == 0 ? n : n % crack_.cycle; }

  /// What one unit of noise adds to the width one step later than the last response.
  double next_response() const {
    if (response_.empty()) return 1;
    const auto terms = static_cast<std::ptrdiff_t>(std::min(response_.size(), crack_.coefficients.size()));
    return std::inner_product(response_.rbegin(), response_.rbegin() + terms, crack_.coefficients.begin(),
                              0.0);
  }

  /// The mean of an input that has a sealed and, next to it, an open value.
  double by_state(size_t sealed, size_t n) const {
    return std::lerp(x_[sealed], x_[sealed + 1], normal_cdf(open_score_[n]));
  }
  double loss_per_current() const {
    return kernel::kSectionLossMm * crack_.step_years / x_[Kernel::kDiameter];
  }

  const RepairedCrack& crack_;
  Values x_, response_, width_, variance_, open_score_;
};

}  // namespace

Solution solve_repair_fosm(const RepairedCrack& crack, const Values& times) {
  const RepairMoments moments(crack, input_means(crack.inputs), times.size());
  Values variances = first_order_variances(crack.inputs, [&](const Values& x) {
    return RepairMoments(crack, x, times.size()).mean_margins(true);
  });
  const Values from_noise = moments.variances();
  std::transform(variances.begin(), variances.end(), from_noise.begin(), variances.begin(), std::plus<>());
  Solution solution = solution_from_moments(times, moments.mean_margins(false), variances);
  solution.estimates = "pf_instant";
  if (!crack.limits_width)
    solution.details.facts["corrosion_start"] = std::ceil(moments.start_step()) * times[0];
  return solution;
}

}  // namespace spall
