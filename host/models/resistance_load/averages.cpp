#include "host/models/resistance_load/averages.h"

#include "host/models/corrosion/updated.h"
#include "host/numerics/normal_rules.h"
#include "host/numerics/special.h"

namespace spall {
namespace {

/// The resistance and the dead load are the first inputs, so they depend on the first scores alone.
std::vector<Strength> strengths_at(const MemberLaw& member, const Values& spacings,
                                   const StrengthLaws& laws) {
  const RandomInputs& inputs = member.inputs;
  return map_to_vector(trapezoid_rule(spacings), [&](const NormalPoint& point) {
    const auto value = [&](Input input, const std::optional<UpdatedLaw>& updated) {
      const double score = inputs[input].is_constant() ? 0 : inputs.score(inputs.row(input), point.scores);
      return updated ? updated->from_score(score) : inputs[input].from_score(score);
    };
    return Strength{value(member.resistance, laws.resistance), value(member.dead_load, laws.dead_load),
                    point.weight, member.loads.intensity};
  });
}

}  // namespace

std::string analytic_obstacle(const MemberLaw& member) {
  const auto& random = member.inputs.random();
  for (size_t a = 0; a < random.size() && random[a].index < member.strength_inputs; ++a) {
    for (size_t b = a + 1; b < random.size(); ++b) {
      if (random[b].index >= member.strength_inputs && member.inputs.correlation(a, b) != 0) {
        return "the onset is correlated with the resistance or the loads";
      }
    }
  }
  return "";
}

Vector average_over(const std::vector<Strength>& nodes, const Matrix& results) {
  return results.transpose() * to_vector(map_to_vector(nodes, &Strength::weight));
}

StrengthRule choose_strengths(const MemberLaw& member,
                              const std::function<Matrix(const std::vector<Strength>&)>& results,
                              const StrengthLaws& laws) {
  if (!member.uncertainty.empty()) return choose_doubted_strengths(member, results);
  Values spacings;
  for (const Input input : {member.resistance, member.dead_load}) {
    if (!member.inputs[input].is_constant()) spacings.push_back(spacings.empty() ? laws.first_spacing : 1);
  }
  std::vector<Strength> nodes = strengths_at(member, spacings, laws);
  Matrix table = results(nodes);
  Vector error = Vector::Constant(table.cols(), 1e-16);  // what lies beyond the rules and the grid
  for (size_t d = 0; d < spacings.size(); ++d) {
    const size_t most_nodes = d + 1 == spacings.size() ? 2000 : 900;
    for (bool settled = false; !settled;) {
      Values halved = spacings;
      halved[d] /= 2;
      std::vector<Strength> finer = strengths_at(member, halved, laws);
      Matrix finer_table = results(finer);
      const Vector average = average_over(finer, finer_table);
      const Vector change = (average - average_over(nodes, table)).cwiseAbs();
      const bool close = (change.array() <= 2e-5 * average.array().max(1e-12)).all();
      settled = close || finer.size() > most_nodes;
      if (settled) error += change;
      if (!close)
        std::tie(spacings, nodes, table) = std::tuple(halved, std::move(finer), std::move(finer_table));
    }
  }

  const Vector negligible = average_over(nodes, table) * (1e-7 / static_cast<double>(nodes.size()));
  StrengthRule rule{{}, error};
  for (size_t i = 0; i < nodes.size(); ++i) {
    const bool matters =
        (nodes[i].weight * table.row(static_cast<Index>(i)).transpose().array() >= negligible.array()).any();
    if (matters) rule.nodes.push_back(nodes[i]);
  }
  return rule;
}

OnsetLaw::OnsetLaw(const MemberLaw& member, double horizon, const Observations* observations) {
  const auto is_of_initiation = [&](const Probe& probe) {
    return probe.input ? member.initiation->owns(*probe.input) : is_of_cover(probe);
  };
  if (!member.initiation) {
    law_ = member.inputs[member.onset];
    if (observations != nullptr && observations->probe_of(member.onset) != nullptr)
      log_evidence_ = updated_.emplace(member.inputs, member.onset, *observations).log_evidence();
  } else if (observations != nullptr &&
             std::any_of(observations->probes.begin(), observations->probes.end(), is_of_initiation)) {
    update_initiation(member, horizon, *observations);
  } else if (member.inputs.random().empty() || !member.initiation->owns(member.inputs.random().back())) {
    law_ = Distribution(std::min(member.onset_of(member.inputs.values({})), 2 * horizon));
  } else {
    Values times;
    for (int i = 0; i <= 120; ++i) times.push_back(horizon * std::pow(i / 120.0, 2) + 1e-9 * horizon);
    const Solution solution = solve_onset(*member.initiation, member.inputs, times);
    initiation_.emplace(times, solution.pf);
    relative_error_ =
        *std::max_element(solution.error.begin(), solution.error.end()) / std::max(solution.pf.back(), 1e-12);
  }
}

void OnsetLaw::update_initiation(const MemberLaw& member, double horizon, const Observations& observations) {
  constexpr int kTimes = 240;
  Observations readings;  // the member's limit is not that of the initiation
  readings.probes = observations.probes;
  Values times;
  for (int i = 0; i <= kTimes; ++i)
    times.push_back(horizon * (std::pow(static_cast<double>(i) / kTimes, 1.5) + 1e-9));
  const UpdatedStages updated = solve_updated_stages({*member.initiation}, member.inputs, readings, times);
  const Solution& solution = updated.solution;
  const CurveInterpolation& curve = initiation_.emplace(times, solution.pf);
  log_evidence_ = updated.log_evidence;
  for (size_t i = 1; i < times.size(); ++i) {
    const double error = solution.error[i] + curve.doubt((times[i - 1] + times[i]) / 2) / kTimes;
    relative_error_ = std::max(relative_error_, error / std::max(solution.pf.back(), 1e-12));
  }
}

double OnsetLaw::cdf(double time) const {
  if (updated_) return updated_->sides_of(time).below.mass;
  return initiation_ ? (*initiation_)(time) : law_.cdf(time);
}

std::vector<Onset> OnsetLaw::on_mesh(const Values& mesh) const {
  if (!initiation_ && law_.is_constant()) return {{law_.location(), 1}};
  std::vector<Onset> onsets;
  double reached = initiation_ ? 0 : cdf(0);
  if (reached > 1e-14) {
    const Distribution early = law_.truncated(-kInfinity, 0);
    for (const auto& point : trapezoid_rule({24.0 / static_cast<double>(mesh.size())})) {
      if (point.weight <= 1e-10) continue;
      const double score = point.scores[0];
      const double time = updated_ ? updated_->from_score(normal_quantile(reached * normal_cdf(score)))
                                   : early.from_score(score);
      onsets.push_back({std::min(time, 0.0), reached * point.weight});
    }
  }
  for (size_t i = 0; i < mesh.size(); ++i) {
    // A time takes what its hat function covers: the mean of the distribution function over the
    // next step, less that over the last. One more step past the end keeps the last hat whole.
    const double step = i + 1 < mesh.size() ? mesh[i + 1] - mesh[i] : mesh[i] - mesh[i - 1];
    const double mean =
        integrate([&](double time) { return cdf(time); }, mesh[i], mesh[i] + step, 1e-7).value / step;
    if (mean > reached) onsets.push_back({mesh[i], mean - std::exchange(reached, mean)});
  }
  if (reached < 1) onsets.push_back({kInfinity, 1 - reached});
  return onsets;
}

LossRange loss_range(const MemberLaw& member, const std::vector<Strength>& nodes, double mean_loss,
                     double horizon, bool ends_at_failure) {
  const auto least_of = [&](const Distribution& intensity) {
    const double weakest = intensity.from_score(-6);
    return std::min(weakest, weakest * member.loads.growth(horizon));
  };
  const double usual_least = least_of(member.loads.intensity);
  double certain = 1e-6;
  for (const Strength& node : nodes) {
    const double least_load = member.uncertainty.empty() ? usual_least : least_of(node.intensity);
    if (node.resistance > 0) certain = std::max(certain, 1 - (node.dead_load + least_load) / node.resistance);
  }
  certain = ends_at_failure ? std::min(certain, 4.0) * 1.02 : kInfinity;
  const double shape = mean_loss / member.scale;
  return {std::min(certain, member.scale * gamma_p_inverse(shape, 1e-13)),
          std::min(certain, member.scale * gamma_q_inverse(std::max(shape, 1e-6), 1e-17))};
}

Matrix load_exceedance(const MemberLaw& member, std::span<const Strength> nodes, const Vector& losses,
                       double time) {
  return Matrix::NullaryExpr(losses.size(), std::ssize(nodes), [&](Index row, Index column) {
    const Strength& node = nodes[static_cast<size_t>(column)];
    return node.intensity.tail(member.capacity(node.resistance, node.dead_load, losses[row], time));
  });
}

}  // namespace spall
