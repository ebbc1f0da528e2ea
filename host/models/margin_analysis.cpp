#include "host/models/margin_analysis.h"

#include "host/models/form.h"
#include "host/models/pilot/pilot.h"
#include "host/numerics/special.h"

namespace spall {
std::string obstacle_of_laws(const RandomInputs& inputs) {
  for (const Input input : inputs.random()) {
    if (inputs[input].family() == Distribution::Family::empirical)
      return fmt::format("it needs smooth laws, and '{}' is empirical", inputs.key(input));
  }
  return "";
}

Values input_means(const RandomInputs& inputs) {
  Values means;
  for (size_t i = 0; i < inputs.size(); ++i) {
    if (std::isinf(inputs[{i}].sd()))
      refuse("'fosm' does not apply: '{}' has an infinite variance", inputs.key({i}));
    means.push_back(inputs[{i}].mean());
  }
  return means;
}

Values first_order_variances(const RandomInputs& inputs, const std::function<Values(const Values&)>& f,
                             double step) {
  const Values means = input_means(inputs);
  const std::vector<Values> slopes = map_to_vector(inputs.random(), [&](Input input) {  // per sd
    Values moved = means;
    const double distance = step * inputs[input].sd();
    moved[input.index] += distance;
    Values slope = f(moved);
    moved[input.index] = means[input.index] - distance;
    const Values below = f(moved);
    for (size_t i = 0; i < slope.size(); ++i) slope[i] = (slope[i] - below[i]) / (2 * step);
    return slope;
  });
  Values variances(f(means).size());
  for (size_t a = 0; a < slopes.size(); ++a) {
    for (size_t b = 0; b < slopes.size(); ++b) {
      for (size_t i = 0; i < variances.size(); ++i)
        variances[i] += inputs.correlation(a, b) * slopes[a][i] * slopes[b][i];
    }
  }
  return variances;
}

Solution solution_from_moments(const Values& times, const Values& means, const Values& variances) {
  Values sds;
  Values betas;
  for (size_t i = 0; i < times.size(); ++i) {
    if (!std::isfinite(means[i]) || !std::isfinite(variances[i])) {
      refuse(
          "'fosm' does not apply: at time {} the margin is not a finite number near the means of the inputs",
          times[i]);
    }
    sds.push_back(std::sqrt(std::max(variances[i], 0.0)));
    betas.push_back(sds[i] > 0 ? means[i] / sds[i] : (means[i] > 0 ? kInfinity : -kInfinity));
  }
  Solution solution(times, map_to_vector(betas, [](double beta) { return normal_cdf(-beta); }));
  solution.beta = betas;
  Table& moments = solution.details.tables.emplace_back(Table{"margin", "Moments of the margin", {}});
  moments.add_column({"time"}, times);
  moments.add_column({"mean"}, means);
  moments.add_column({"sd"}, sds);
  solution.kind = CurveKind::point_in_time;
  solution.details.remarks.emplace_back(kPointInTime);
  solution.mark_approximate(
      "FOSM is an approximation, which takes the margin to be normal. Its error is not known.");
  return solution;
}

namespace {

/// With one seed for every job, as an analytic result has none.
std::vector<FailureCluster> clusters_of(const Model& model) {
  std::vector<FailureCluster> all;
  for (const PilotStage& stage : run_pilot(model.scored_plan(), 1, PilotScope::whole_curve).stages)
    all.insert(all.end(), stage.clusters.begin(), stage.clusters.end());
  return all;
}

}  // namespace

Solution solve_fosm(const RandomInputs& inputs, const Margin& margin, const Values& times, double step) {
  const auto margins = [&](const Values& values) {
    return map_to_vector(times, [&](double time) { return margin(values, time); });
  };
  const Values means = margins(input_means(inputs));
  return solution_from_moments(times, means, first_order_variances(inputs, margins, step));
}

Solution solve_margin(const std::string& method, const RandomInputs& inputs, const Margin& margin,
                      const Values& times, const Model& model) {
  return method == "fosm" ? solve_fosm(inputs, margin, times)
                          : solve_form(inputs, DesignSearch(inputs, margin, times, clusters_of(model)), times,
                                       method == "sorm");
}

double solve_margin_at_start(const std::string& method, const RandomInputs& inputs, const Margin& margin,
                             const Model& model) {
  try {
    const Solution solution = solve_margin(method, inputs, margin, {0}, model);
    return std::isinf(solution.error[0]) ? kUndefined : solution.pf[0];
  } catch (const InputError&) {  // the margin may hold log(t)
    return kUndefined;
  }
}

}  // namespace spall
