// The `exact` method: refines the march until its Richardson extrapolation settles.
#include "host/models/resistance_load/march.h"

namespace spall {
namespace {

constexpr double kWantedError = 1e-4;

/// `curve_of` runs the march of a level, or gives none if that would be too much work. The error is at least
/// the last change over `least_gain`.
Solution extrapolate(const Values& times, const std::function<std::optional<Vector>(int)>& curve_of,
                     double least_gain) {
  Vector coarse = curve_of(0).value();
  Vector extrapolated = coarse;
  Solution solution;
  for (int level = 1; level <= 12; ++level) {
    const std::optional<Vector> fine = curve_of(level);
    if (!fine) break;
    const Vector better = ((4 * *fine - coarse) / 3).cwiseMax(*fine / 2);
    // Two extrapolations may agree by chance where the order is not yet 2; the second term guards that.
    const Vector error =
        (better - extrapolated).cwiseAbs().cwiseMax((*fine - coarse).cwiseAbs() / least_gain);
    solution = Solution(times, to_values(better), to_values(error));
    if (level > 1 && solution.is_within(kWantedError)) break;
    coarse = *fine;
    extrapolated = better;
  }
  return solution;
}

bool is_too_much(const March& march, int level) {
  constexpr double kMostWork = 1.5e10;
  return level > 1 && march.work() > kMostWork;
}

Solution with_all_errors(Solution solution, const Vector& of_rule, const OnsetLaw& onset) {
  for (size_t i = 1; i < solution.pf.size(); ++i)
    solution.pf[i] = std::max(solution.pf[i], solution.pf[i - 1]);
  const Vector error =
      to_vector(solution.error) + of_rule + to_vector(solution.pf) * (1e-6 + onset.relative_error());
  solution = Solution(solution.time, solution.pf, to_values(error));
  if (error[error.size() - 1] > 0.01 * std::max(solution.pf.back(), 1e-12)) {
    solution.details.warnings.push_back(
        fmt::format("'exact' converges slowly for this job: its error at the horizon may be {:.0f} %",
                    100 * solution.error.back() / std::max(solution.pf.back(), 1e-12)));
  }
  return solution;
}

/// Runs marches with observations. Their results have a column for each time and then one for all lives, in a
/// unit that the first of them sets near the evidence.
class UpdatedMarches {
 public:
  UpdatedMarches(const MemberEvidence& evidence, const Values& times)
      : periods_(evidence.periods), times_(times) {}

  Matrix run(const March& march, const std::vector<Strength>& nodes) {
    const Matrix by_period = march.run();
    const Index count = by_period.cols() - 1;
    Matrix results(by_period.rows(), std::ssize(times_) + 1);
    for (Index node = 0; node < results.rows(); ++node) {
      const Vector masses = by_period.row(node).head(count);
      results.row(node) << to_vector(periods_.cumulative(to_values(masses), times_)).transpose(),
          masses.sum();
    }
    const Vector log_totals = by_period.col(count).array() + (results.rightCols(1).array() + 1e-300).log();
    if (std::isnan(log_unit)) {
      log_unit =
          (log_totals.array() + to_vector(map_to_vector(nodes, &Strength::weight)).array().log()).maxCoeff();
    }
    return (by_period.col(count).array() - log_unit).exp().matrix().asDiagonal() * results;
  }

  double log_unit = kUndefined;

 private:
  const FailurePeriods& periods_;
  const Values& times_;
};

InputMoments moments_over(const std::vector<Strength>& nodes, const Vector& totals, double Strength::*field) {
  UpdatedLaw::Part sums;
  const double centre = nodes[nodes.size() / 2].*field;
  for (size_t i = 0; i < nodes.size(); ++i) {
    const double mass = nodes[i].weight * totals[static_cast<Index>(i)];
    sums = sums + UpdatedLaw::Part::at(nodes[i].*field - centre, mass);
  }
  return moments_of(sums, centre);
}

/// The rule ends at a score of 8.5, so the lives must lie well within that.
void check_reach(const MemberLaw& member, const MemberEvidence& evidence, double mean_resistance) {
  constexpr double kFarthestMean = 5.5;
  const Distribution& law = member.inputs[member.resistance];
  const auto at = [&](double score) {
    return evidence.laws.resistance ? evidence.laws.resistance->from_score(score) : law.from_score(score);
  };
  if (!law.is_constant() && !(mean_resistance >= at(-kFarthestMean) && mean_resistance <= at(kFarthestMean)))
    refuse_exact("they take the resistance beyond the reach of its rule");
}

}  // namespace

Solution solve_first_passage(const MemberLaw& member, const Values& times) {
  const OnsetLaw onset(member, times.back());
  const StrengthRule rule = choose_strengths(
      member, [&](const auto& nodes) { return March(member, onset, nodes, times, 0).run(); });
  const int more_for_loss = March(member, onset, rule.nodes, times, 0).halvings_to_resolve_jumps();
  const auto curve_of = [&](int level) -> std::optional<Vector> {
    const March march(member, onset, rule.nodes, times, level, nullptr, more_for_loss);
    if (is_too_much(march, level)) return std::nullopt;
    return average_over(rule.nodes, march.run());
  };
  return with_all_errors(extrapolate(times, curve_of, 10), rule.error, onset);
}

Solution solve_updated_passage(const MemberLaw& member, const Observations& observations,
                               const Values& times) {
  const MemberEvidence evidence(member, observations, times);
  const OnsetLaw onset(member, times.back(), &observations);
  const Values stops = evidence.stops();
  const Index count = std::ssize(times);
  UpdatedMarches marches(evidence, times);
  const StrengthRule rule = choose_strengths(
      member,
      [&](const auto& nodes) { return marches.run(March(member, onset, nodes, stops, 0, &evidence), nodes); },
      evidence.laws);

  Vector totals;
  Values evidences;
  const auto curve_of = [&](int level) -> std::optional<Vector> {
    const March march(member, onset, rule.nodes, stops, level, &evidence);
    if (is_too_much(march, level)) return std::nullopt;
    const Matrix results = marches.run(march, rule.nodes);
    const Vector average = average_over(rule.nodes, results);
    totals = results.col(count);
    // The march leaves out chances under 1e-40.
    constexpr double kLeastLogEvidence = -80;
    const bool is_lost = evidence.readings.size() <= 1 && marches.log_unit < kLeastLogEvidence;
    if (!(average[count] > 1e-30 && average[count] < kInfinity) || is_lost)
      refuse_exact("hardly any loss on its grid agrees with them");
    return average.head(count) / evidences.emplace_back(average[count]);
  };
  // A sharp reading lies anywhere within its cell, so the error is less regular.
  Solution solution = extrapolate(times, curve_of, evidence.readings.empty() ? 10 : 5);
  const Vector of_rule = (rule.error.head(count) + rule.error[count] * to_vector(solution.pf)) / evidences[0];
  solution = with_all_errors(solution, (to_vector(solution.pf).array() > 0).select(of_rule, 0), onset);

  const InputMoments resistance = moments_over(rule.nodes, totals, &Strength::resistance);
  check_reach(member, evidence, resistance.mean);
  const auto moments = map_to_vector(member.inputs.random(), [&](Input input) {
    if (input.index == member.dead_load.index) return moments_over(rule.nodes, totals, &Strength::dead_load);
    return input.index == member.resistance.index ? resistance : InputMoments();
  });
  const double finest =
      std::max(4 * evidences.back() - evidences[evidences.size() - 2], evidences.back()) / 3;
  describe_update(observations, member.inputs,
                  evidence.log_evidence + onset.log_evidence() + evidence.periods.log_largest +
                      marches.log_unit + std::log(finest),
                  moments, solution.details);
  if (member.has_random_onset())
    solution.details.remarks.push_back(
        message("'exact' does not update the inputs of the onset; `run()` does."));
  return solution;
}

}  // namespace spall
