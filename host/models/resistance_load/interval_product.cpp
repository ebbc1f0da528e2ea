// The `interval-product` method: Eq. 16 of Jin et al. (2025), which treats the intervals between
// expected loads as independent.
#include "host/base/parallel.h"
#include "host/models/resistance_load/averages.h"
#include "host/models/resistance_load/loss_grid.h"

namespace spall {
namespace {

Values interval_ends(const Loads& loads, double horizon) {
  Values ends;
  for (double time = 0; time < horizon * (1 - 1e-12);) ends.push_back(time += 1 / loads.rate(time));
  return ends;
}

/// 1 - E[exp(-P(S reaches R))] for each node.
Vector interval_risk(const MemberLaw& member, const std::vector<Strength>& nodes,
                     const std::vector<Onset>& onsets, double time, Index cells) {
  Vector losses;
  Vector weights;
  const auto mean_of = [&](const Onset& onset) { return member.mean_loss_at(time - onset.time); };
  if (member.process == kernel::LoadedMember::kDeterministic || mean_of(onsets[0]) == 0 ||
      mean_of(onsets[0]) > 1e7 * member.scale) {
    losses = to_vector(map_to_vector(onsets, mean_of));
    weights = to_vector(map_to_vector(onsets, &Onset::weight));
  } else {
    LossRange range = loss_range(member, nodes, mean_of(onsets[0]), time);
    if (onsets.size() > 1) range.low = 0;
    const double spacing =
        std::max(range.high - range.low, 1e-4 * range.high) / static_cast<double>(cells - 2);
    const double first = std::floor(range.low / spacing);
    losses = Vector::LinSpaced(cells, first, first + static_cast<double>(cells - 1)) * spacing;
    weights = Vector::Zero(cells);
    for (const Onset& onset : onsets) {
      weights += onset.weight * project_gamma(mean_of(onset) / member.scale, member.scale, spacing,
                                              static_cast<Index>(first), cells);
    }
  }
  return load_exceedance(member, nodes, losses, time)
             .unaryExpr([](double chance) { return -std::expm1(-chance); })
             .transpose() *
         weights;
}

Vector product_of(const Vector& risks) {
  double log_survival = 0;
  return to_vector(
      map_to_vector(risks, [&](double risk) { return -std::expm1(log_survival += std::log1p(-risk)); }));
}

}  // namespace

Solution solve_interval_product(const MemberLaw& member, double horizon) {
  const Values ends = interval_ends(member.loads, horizon);
  const OnsetLaw onset(member, ends.back());
  const auto risks = [&](const std::vector<Strength>& nodes, Index cells) {
    Matrix table(std::ssize(nodes), std::ssize(ends));
    parallel_for(ends.size(), [&](size_t j) {
      const Values mesh = to_values(Vector::LinSpaced(cells / 8 + 1, 0, ends[j]));
      table.col(static_cast<Index>(j)) = interval_risk(member, nodes, onset.on_mesh(mesh), ends[j], cells);
    });
    return table;
  };
  const StrengthRule rule = choose_strengths(member, [&](const auto& nodes) { return risks(nodes, 64); });
  const Vector coarse = product_of(average_over(rule.nodes, risks(rule.nodes, 256)));
  const Vector fine = product_of(average_over(rule.nodes, risks(rule.nodes, 512)));
  const Vector error =
      (fine - coarse).cwiseAbs() + product_of(rule.error) + fine * (1e-6 + onset.relative_error());
  Solution solution(ends, to_values(fine), to_values(error));
  solution.approximate = true;
  solution.details.remarks.emplace_back(
      "The product draws the resistance and the loss afresh in each interval, so it is an approximation.");
  return solution;
}

}  // namespace spall
