// The `exact` method: refines the march until its Richardson extrapolation settles.
#include "host/models/resistance_load/march.h"

namespace spall {

Solution solve_first_passage(const MemberLaw& member, const Values& times) {
  constexpr double kWanted = 1e-4;
  constexpr double kMostWork = 1.5e10;
  const OnsetLaw onset(member, times.back());
  const StrengthRule rule = choose_strengths(
      member, [&](const auto& nodes) { return March(member, onset, nodes, times, 0).run(); });

  Vector coarse = average_over(rule.nodes, March(member, onset, rule.nodes, times, 0).run());
  Vector extrapolated = coarse;
  Solution solution;
  for (int level = 1; level <= 12; ++level) {
    const March march(member, onset, rule.nodes, times, level);
    if (level > 1 && march.work() > kMostWork) break;
    const Vector fine = average_over(rule.nodes, march.run());
    const Vector better = ((4 * fine - coarse) / 3).cwiseMax(fine / 2);
    // Two extrapolations may agree by chance where the order is not yet 2; the second term guards that.
    const Vector error = (better - extrapolated).cwiseAbs().cwiseMax((fine - coarse).cwiseAbs() / 10);
    solution = Solution(times, to_values(better), to_values(error));
    if (level > 1 && solution.is_within(kWanted)) break;
    coarse = fine;
    extrapolated = better;
  }

  for (size_t i = 1; i < times.size(); ++i) solution.pf[i] = std::max(solution.pf[i], solution.pf[i - 1]);
  const Vector error =
      to_vector(solution.error) + rule.error + to_vector(solution.pf) * (1e-6 + onset.relative_error());
  solution = Solution(times, solution.pf, to_values(error));
  if (error[error.size() - 1] > 0.01 * std::max(solution.pf.back(), 1e-12)) {
    solution.details.warnings.push_back(
        fmt::format("'exact' converges slowly for this job: its error at the horizon may be {:.2g} %",
                    100 * solution.error.back() / std::max(solution.pf.back(), 1e-12)));
  }
  return solution;
}

}  // namespace spall
