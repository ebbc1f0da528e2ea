#include "host/study/design_sampling.h"

#include "host/base/log.h"
#include "host/base/units.h"

namespace spall {
namespace {

/// Failures at the target, which give its pf to 5 %.
constexpr double kWantedFailures = 400;
/// Weighted paths to begin with. The search takes more if its answer needs them.
constexpr uint64_t kFirstWeightedPaths = 100'000;
/// For each value. More would take hours on a small machine, which is for the user to decide.
constexpr double kMostEventsUnasked = 1e10;

/// The rarer of failing and surviving at the target: over the life, or for an annual target in one step.
double rarity_of_target(const CheckedJob& job) {
  const Target& target = job.target.value();
  double chance = target.pf;
  if (target.annual) {
    const Values times = job.grid().times_from_zero();
    const double shortest = std::min(times[1], times.back() - times[times.size() - 2]);
    chance = -std::expm1(std::log1p(-chance) * shortest * years_in(job.grid().unit).value());
  }
  return std::max(std::min(chance, 1 - chance), std::numeric_limits<double>::min());
}

/// With fewer, not even a run with no failure has its 95 % interval under the target.
double least_paths(double rarity) { return std::ceil(std::log(0.025) / std::log1p(-rarity)); }

/// Up to two digits.
double rounded_up(double count) {
  const double unit = std::pow(10, std::max(0.0, std::floor(std::log10(count)) - 1));
  return std::ceil(count / unit) * unit;
}

}  // namespace

Document with_sampling_for_target(Document job, const DesignQuestion& question) {
  // The key may move the target or the method, so both ends count.
  const Quiet quiet;
  const Interval ends = check_design(job, question.key, question.between).between;
  const CheckedJob low(with_value(job, question.key, ends.lower));
  const CheckedJob high(with_value(job, question.key, ends.upper));
  if (high.method == kWeightedMethod) return job;
  const double rarity = std::min(rarity_of_target(low), rarity_of_target(high));
  const double wanted = rounded_up(kWantedFailures / rarity);
  const auto paths = static_cast<double>(high.paths);

  // The rule of "auto", for a pf at the target. It holds for every value, so that they share their paths.
  const bool is_open =
      high.method == kAutoMethod || (!question.method_given && !question.paths_given && paths < wanted);
  const bool may_weight =
      is_open && high.target.value().pf < 0.5 && offers_weights(*low.model) && offers_weights(*high.model);
  // The paths of a job with observations are weighted in any case.
  if (may_weight &&
      (!high.observations.empty() || weights_may_pay(high, wanted, 1 / std::sqrt(kWantedFailures)))) {
    job.set("simulation.method", kWeightedMethod, "");
    if (!question.paths_given) job.set("simulation.paths", kFirstWeightedPaths, "");
    return job;
  }
  if (high.method == kAutoMethod) job.erase("simulation.method");

  if (question.paths_given) {
    if (paths >= least_paths(rarity)) return job;
    refuse(
        "`paths`: {} are too few to tell whether the target is met: that takes at least {:g} paths, and {:g} "
        "to "
        "know pf to 5 %; give more, or leave out `paths` and let design choose",
        high.paths, rounded_up(least_paths(rarity)), wanted);
  }
  if (paths >= wanted) return job;

  if (wanted * high.model->plan(high.plain_method).events_per_path > kMostEventsUnasked) {
    refuse(
        "the target takes {:g} paths by '{}' for each value that is tried; give `paths={:g}` to go ahead{}",
        wanted, high.plain_method, wanted,
        offers_weights(*high.model) ? message(", or use `method=importance`") : "");
  }
  job.set("simulation.paths", static_cast<uint64_t>(wanted), "");
  return job;
}

}  // namespace spall
