// A stand-in for the job has each such process held at its peak for the whole life, with a variable for the
// size of that. It fails more often than the job, and a pilot can see how rare a peak its failures need.
#include "host/models/limit_state/peaks.h"

#include <numbers>

#include "host/base/log.h"
#include "host/base/text.h"
#include "host/models/limit_state/continuous.h"
#include "host/models/pilot/pilot.h"
#include "host/numerics/special.h"

namespace spall {
namespace {

/// The share of a smooth process's peak that its largest noise does not give.
constexpr double kUnweightedOfSmooth = 0.8;

bool has_peaks_within(const ProcessLaw& process, double horizon) {
  // The ends of a shorter life leave little to chance between them.
  constexpr double kLeastCorrelationTimes = 0.25;
  return process.sd > 0 && (process.kind != ProcessLaw::Kind::gaussian ||
                            horizon > kLeastCorrelationTimes * process.correlation_time);
}

/// In the standard normal variables named `peak` and `end`.
std::string stand_in_for(const ProcessLaw& process, double horizon, const std::string& peak,
                         const std::string& end) {
  // A high level is passed in a life as often as by n independent values. The peak of score z is then about
  // the root of z^2 + 2 log n.
  constexpr double kLevel = 5;
  const auto largest_of = [&](double values) {
    return fmt::format("{0} * sqrt(1 + {1} / (1 + {0}^2))", peak, 2 * std::log(values));
  };

  // A Wiener process is a line to its end and a bridge, which passes a level with the chance exp(-u^2/2).
  if (process.kind == ProcessLaw::Kind::wiener) {
    return fmt::format("({0}) * t + {1} * ({2} * t / sqrt({3}) + {4} * sqrt(max(t * (1 - t / {3}), 0)))",
                       process.drift, process.sd, end, horizon, largest_of(kLevel / normal_pdf(0)));
  }

  // By the formulas of Rice and of Pickands.
  const double each_time =
      process.kind == ProcessLaw::Kind::smooth ? kLevel * std::numbers::inv_sqrtpi : square(kLevel);
  return fmt::format("({}) + {} * {}", process.mean, process.sd,
                     largest_of(1 + each_time * horizon / process.correlation_time));
}

struct StandIn {
  Json keys;
  Names processes;
  std::map<std::string, double> unweighted_shares;  ///< by the key of each peak's variable
};

StandIn make_stand_in(const LimitStateProblem& problem, Json keys, double horizon) {
  StandIn made{std::move(keys), {}, {}};
  const std::string text = dump_json(made.keys);
  for (size_t i = 0; i < problem.processes.size(); ++i) {
    const ProcessLaw& process = problem.processes[i];
    if (!problem.uses(i) || !has_peaks_within(process, horizon)) continue;
    std::string peak = fmt::format("peak_{}_", i);
    while (text.find(peak) != std::string::npos) peak += '_';
    const std::string end = peak + "end";

    const Json standard{{"distribution", "normal"}, {"mean", 0}, {"sd", 1}};
    made.keys["variables"][peak] = standard;
    if (process.kind == ProcessLaw::Kind::wiener) made.keys["variables"][end] = standard;
    made.keys["expressions"][process.name] = stand_in_for(process, horizon, peak, end);
    made.keys["processes"].erase(process.name);
    made.processes.push_back(process.name);
    made.unweighted_shares["variables." + peak] =
        process.kind == ProcessLaw::Kind::smooth ? kUnweightedOfSmooth : 1;
  }
  return made;
}

/// The chance of peaks as large as each life's.
Values rarities_of(const Lives& lives, const Plan& plan, const StandIn& stand_in) {
  Values squares(lives.size());
  for (const Plan::Source& source : plan.sources) {
    const auto found = stand_in.unweighted_shares.find(source.keys[0]);
    for (size_t life = 0; found != stand_in.unweighted_shares.end() && life < lives.size(); ++life)
      squares[life] += square(found->second * lives.column(source.scores[0])[life]);
  }
  return map_to_vector(squares, [](double sum) { return normal_cdf(-std::sqrt(sum)); });
}

}  // namespace

std::optional<UnweightedPeaks> find_unweighted_peaks(const LimitStateProblem& problem, Json keys,
                                                     const TimeGrid& grid, uint64_t seed) {
  const StandIn stand_in = make_stand_in(problem, std::move(keys), grid.horizon);
  if (stand_in.processes.empty()) return std::nullopt;
  const Quiet quiet;
  Document document("the job with its processes at their peaks", stand_in.keys);
  const Tuning untuned;
  const Plan plan = continuous_plan(LimitStateProblem(Section(document), grid), grid, true, &untuned);

  constexpr size_t kLives = 20 * size_t{kernel::kScoringBlock};
  const Lives drawn =
      Scorer(plan, seed + 1, false).draw(kLives, run_pilot(plan, seed, PilotScope::horizon).density);
  const Lives failed = drawn.chosen(drawn.within(rank_of_failing_by(plan.end)));
  const Values rarities = rarities_of(failed, plan, stand_in);

  // Two to a decade, from what the shortest run shows to what the longest does.
  constexpr int kRarities = 24;
  UnweightedPeaks peaks{join(stand_in.processes, "', '"), {}, {}};
  for (int i = 0; i < kRarities; ++i) {
    const double rarity = peaks.rarity.emplace_back(std::pow(10, -2 - i / 2.0));
    double& pf = peaks.pf.emplace_back(0);
    for (size_t life = 0; life < failed.size(); ++life)
      pf += rarities[life] < rarity ? double{failed.weights[life]} / kLives : 0;
  }
  return peaks;
}

}  // namespace spall
