// Tunes importance sampling from the design points of a single load at a few times. The variables
// are the inputs, the intensity of that load, and the loss at its time.
#include "host/base/chart.h"
#include "host/base/parallel.h"
#include "host/job/input_tables.h"
#include "host/models/design_search.h"
#include "host/models/resistance_load/member.h"
#include "host/numerics/design_point.h"
#include "host/numerics/special.h"
#include "kernels/models/resistance_load_importance.h"

namespace spall {
namespace {

constexpr size_t kProbes = 8;

struct TimeProbe {
  std::vector<Values> centres;
  double log_density = -700;  ///< of a failing load at this time
};

/// The factor on the gamma scale that makes the second moment of the weights least, for a member
/// with these inputs. Unlike a design point, that sees failure by a jump and by a load together.
double best_tilt(const MemberLaw& member, const Values& x, double time) {
  const double shape = member.mean_loss_at(time - member.onset_of(x)) / member.scale;
  if (member.process == kernel::LoadedMember::kDeterministic || !(shape > 0)) return 1;
  std::vector<std::pair<double, double>> nodes;  // a unit-scale loss, and the log of its part in that moment
  for (const double score : evenly_spaced(-4, 10, 43)) {
    const double variate = gamma_q_inverse(shape, normal_cdf(-score));
    const double capacity =
        member.capacity(x[member.resistance.index], x[member.dead_load.index], variate * member.scale, time);
    nodes.emplace_back(variate, 2 * std::log(member.loads.intensity.tail(capacity)) - score * score / 2);
  }
  std::pair best{kInfinity, 1.0};
  for (const double step : evenly_spaced(0, std::min(5.0, 10 / std::sqrt(shape)), 41)) {
    double moment = 0;
    for (const auto& [variate, part] : nodes)
      moment += std::exp(part + shape * step + variate * std::expm1(-step));
    best = std::min(best, {moment, std::exp(step)});
  }
  return best.second;
}

TimeProbe probe_at(const MemberLaw& member, const InputTables& tables, double time) {
  const size_t count = member.inputs.random().size();
  const auto loss_at = [&](const Values& values, double score) {
    const double mean = member.mean_loss_at(time - member.onset_of(values));
    if (member.process == kernel::LoadedMember::kDeterministic) return mean;
    return member.scale * gamma_q_inverse(mean / member.scale, normal_cdf(-std::clamp(score, -7.0, 30.0)));
  };
  const auto margin = [&](const Values& point) {
    const Values x = tables(std::span(point).first(count));
    const double loss = loss_at(x, point[count]);
    return member.capacity(x[member.resistance.index], x[member.dead_load.index], loss, time) -
           member.loads.intensity.from_score(point[count + 1]);
  };

  TimeProbe probe;
  const std::vector<DesignPoint> designs = find_design_points(margin, count + 2, axis_starts(count + 2));
  if (margin(Values(count + 2)) <= 0) probe.log_density = 0;
  for (const DesignPoint& design : designs) {
    if (design.beta <= 0 || design.beta > designs[0].beta + 1.5) continue;
    probe.log_density = std::max(probe.log_density, std::log(normal_cdf(-design.beta)));
    probe.centres.emplace_back(design.point.begin(), design.point.end() - 2);
  }
  return probe;
}

}  // namespace

Tuning tune_importance(const MemberLaw& member, double horizon) {
  const InputTables tables(member.inputs);
  std::vector<TimeProbe> probes(kProbes + 1);
  parallel_for(probes.size(), [&](size_t i) {
    probes[i] = probe_at(member, tables, horizon * static_cast<double>(i) / kProbes);
  });
  const auto log_density = [&](double share) {
    const size_t i = std::min(static_cast<size_t>(share * kProbes), kProbes - 1);
    return std::lerp(probes[i].log_density, probes[i + 1].log_density,
                     share * kProbes - static_cast<double>(i));
  };

  std::vector<Values> centres;
  for (auto probe = probes.rbegin(); probe != probes.rend(); ++probe) {
    for (const Values& centre : probe->centres) add_centre(centres, centre);
  }
  // With many loads the weak members fail first, and the rest of the way to the origin matters too.
  if (!centres.empty()) add_centre(centres, map_to_vector(centres[0], [](double z) { return 0.7 * z; }));
  if (centres.empty()) centres.emplace_back(member.inputs.random().size());

  // Times follow the density of failing loads, mixed with an even spread for the early curve.
  constexpr size_t kCells = 1024;
  constexpr double kEvenShare = 0.35;
  Values cumulative{0};
  for (size_t i = 0; i < kCells; ++i) {
    const double share = (static_cast<double>(i) + 0.5) / kCells;
    const double density =
        std::exp(log_density(share)) * (1 + member.loads.frequency_growth * share * horizon);
    cumulative.push_back(cumulative.back() + density + 1e-300);
  }
  const double total = cumulative.back();
  for (size_t i = 0; i <= kCells; ++i)
    cumulative[i] = (1 - kEvenShare) * cumulative[i] / total + kEvenShare * static_cast<double>(i) / kCells;

  constexpr size_t kStrata = kernel::kStrata;
  Values strata(3 * kStrata);
  double start = 0;
  for (size_t k = 0; k < kStrata; ++k) {
    const double level = static_cast<double>(k + 1) / kStrata;
    const auto cell =
        static_cast<size_t>(std::lower_bound(cumulative.begin() + 1, cumulative.end() - 1, level) -
                            cumulative.begin()) -
        1;
    const double end =
        (static_cast<double>(cell) + (level - cumulative[cell]) / (cumulative[cell + 1] - cumulative[cell])) /
        kCells;
    strata[k] = start * horizon;
    strata[kStrata + k] = (end - start) * horizon;
    const TimeProbe& nearest = probes[std::lround(end * kProbes)];
    strata[2 * kStrata + k] =
        best_tilt(member, tables(nearest.centres.empty() ? Values{} : nearest.centres[0]), end * horizon);
    start = end;
  }
  return {density_about(centres, member.inputs.random().size()), strata};
}

}  // namespace spall
