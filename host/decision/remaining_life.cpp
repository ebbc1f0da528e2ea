#include "host/decision/remaining_life.h"

#include "host/base/chart.h"

namespace spall {
namespace {

ServiceLife counted_from(ServiceLife life, double start) {
  // An undefined time stays so, as the first argument of std::max.
  for (double* time : {&life.time, &life.lower, &life.upper}) *time = std::max(*time - start, 0.0);
  return life;
}

/// By a straight line between the times of the curve.
double pf_at(const KnownCurve& curve, double time) {
  if (time <= curve.stood_until) return 0;
  const auto next = std::min(
      static_cast<size_t>(std::lower_bound(curve.time.begin(), curve.time.end(), time) - curve.time.begin()),
      curve.time.size() - 1);
  const double from = std::max(next > 0 ? curve.time[next - 1] : 0, curve.stood_until);
  const double before = next > 0 ? curve.points[next - 1].value : curve.start.value;
  return std::lerp(before, curve.points[next].value, (time - from) / (curve.time[next] - from));
}

/// Empty if nothing is known of it. An interval is left out if it is narrower than `unsaid_share` of the
/// time.
std::string span_text(const ServiceLife& life, const std::string& unit, double unsaid_share) {
  if (life.status == ServiceLife::Status::reached) {
    std::string span = fmt::format("{:.3g} {}", life.time, unit);
    if (!(life.upper - life.lower > unsaid_share * life.time)) return span;
    return span + fmt::format(" (95 % interval {:.3g} to {:.3g})", life.lower, life.upper);
  }
  if (!(life.lower > 0)) return "";
  return fmt::format("{} {:.3g} {}", life.status == ServiceLife::Status::holds ? "more than" : "at least",
                     life.lower, unit);
}

}  // namespace

RemainingLife judge_remaining_life(const KnownCurve& cumulative, const std::optional<ServiceLife>& life,
                                   double last_time) {
  constexpr double kFirstFailures = 0.05;
  constexpr double kMostFailed = 0.99;
  RemainingLife remaining;
  if (life) remaining.to_target = counted_from(*life, last_time);
  const double failed = pf_at(cumulative, last_time);
  remaining.has_failed = failed == 1 && cumulative.is_trusted;
  if (!(failed < kMostFailed) || cumulative.grid.is_static) return remaining;
  const auto until = [&](double share) {
    return counted_from(judge_service_life(cumulative, std::lerp(failed, 1.0, share)), last_time);
  };
  remaining.to_first_failures = until(kFirstFailures);
  remaining.to_median = until(0.5);
  return remaining;
}

std::string remaining_life_sentence(const RemainingLife& life, const TimeGrid& grid, double last_time) {
  if (grid.is_static) return "";
  const std::string unit = plural_time_unit(grid.unit);
  const std::string lead = fmt::format("Remaining life from {} {:g}: ", grid.unit, last_time);
  if (life.has_failed) return lead + "none, as the limit was reached by then.";
  if (last_time >= grid.horizon) return lead + "not known, as the curve ends there; raise time.horizon.";

  constexpr double kNarrow = 0.1;
  const std::string first = span_text(life.to_first_failures, unit, kNarrow);
  const std::string median = span_text(life.to_median, unit, kNarrow);
  std::string shares;
  if (!first.empty()) {
    shares = "5 % of such structures that stand then reach the limit after " + first;
    if (!median.empty() && life.to_first_failures.status == ServiceLife::Status::reached)
      shares += ", and half after " + median;
  }

  if (!life.to_target) return shares.empty() ? "" : lead + shares + ".";
  const ServiceLife& own = *life.to_target;
  std::string text = span_text(own, unit, 0);
  text = text.empty() ? "not known" : text + " to the target";
  if (own.status == ServiceLife::Status::reached && own.time == 0)
    text = "none, as the target is missed by then";
  return lead + text + (shares.empty() ? "." : "; " + shares + ".");
}

}  // namespace spall
