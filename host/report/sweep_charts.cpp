#include "host/report/result_charts.h"
#include "host/study/cases.h"
#include "host/study/sensitivity.h"

namespace spall {
namespace {

constexpr size_t kMostCurves = 36;

Axis key_axis(const std::string& key, const Case& any) {
  return {key_label(key, any.result.model, any.result.time_unit)};
}

/// The keys that differ between these cases.
Names moving_keys(const std::vector<const Case*>& cases, Names keys) {
  const std::string first = keys[0];
  std::erase_if(keys, [&](const std::string& key) {
    return std::all_of(cases.begin(), cases.end(),
                       [&](const Case* one) { return one->values.at(key) == cases[0]->values.at(key); });
  });
  return keys.empty() ? Names{first} : keys;
}

Chart family_chart(const std::vector<const Case*>& cases, const Names& all_keys, const std::string& title) {
  const Names keys = moving_keys(cases, all_keys);
  std::vector<LabelledResult> results;
  const size_t stride = (cases.size() + kMostCurves - 1) / kMostCurves;
  for (size_t i = 0; i < cases.size(); i += stride) {
    // With many keys, each case is named by where it leaves the first.
    results.push_back({case_label(cases[i]->values,
                                  keys.size() > 2 && i > 0 ? moving_keys({cases[0], cases[i]}, keys) : keys),
                       &cases[i]->result});
  }
  if (keys.size() > 2) results[0].label = "first case";
  return probability_curves(
      stride > 1 ? fmt::format("{} ({} of {} cases)", title, results.size(), cases.size()) : title, results);
}

Values distinct_numbers(const std::vector<const Case*>& cases, const std::string& key) {
  std::set<double> values;
  for (const Case* one : cases) {
    if (!one->values.at(key).is_number()) return {};
    values.insert(one->values.at(key).get<double>());
  }
  return {values.begin(), values.end()};
}

/// Round probabilities that cut the values into at most seven classes.
Values class_limits(const Values& values) {
  double low = 1;
  double high = 0;
  for (const double value : values) {
    if (value > 0) std::tie(low, high) = std::pair(std::min(low, value), std::max(high, value));
  }
  for (const Values& factors : {Values{1, 2, 5}, Values{1, 3}, Values{1}}) {
    Values limits;
    for (int power = -15; power < 0; ++power) {
      for (const double factor : factors) {
        if (const double limit = factor * std::pow(10, power); limit > low && limit <= high)
          limits.push_back(limit);
      }
    }
    if (limits.size() > 6 && factors.size() == 1) limits.erase(limits.begin(), limits.end() - 6);
    if (limits.size() <= 6)
      return limits.empty() ? Values{high > 0 ? std::pow(10, std::floor(std::log10(high))) : 1e-6} : limits;
  }
  return {};
}

std::optional<Chart> map_chart(const ResultFile& sweep, const std::vector<const Case*>& cases,
                               const std::string& title, std::optional<double> contour) {
  if (sweep.keys.size() != 2) return std::nullopt;
  Field field{distinct_numbers(cases, sweep.keys[0]), distinct_numbers(cases, sweep.keys[1]), {}, {}, 0};
  if (field.x.size() < 2 || field.y.size() < 2 || field.x.size() * field.y.size() > cases.size())
    return std::nullopt;
  field.values.assign(field.x.size() * field.y.size(), kUndefined);
  for (const Case* one : cases) {
    const auto place = [&](const Values& axis, size_t k) {
      return static_cast<size_t>(
          std::lower_bound(axis.begin(), axis.end(), one->values.at(sweep.keys[k]).get<double>()) -
          axis.begin());
    };
    field.values[place(field.y, 1) * field.x.size() + place(field.x, 0)] = one->result.pf().back();
  }
  field.classes = class_limits(field.values);
  field.contour = contour.value_or(sweep.root.target_pf.value_or(field.classes[field.classes.size() / 2]));
  return Chart{fmt::format("{}: Pf at {} {:g}", title, sweep.root.time_unit, cases[0]->result.time().back()),
               key_axis(sweep.keys[0], *cases[0]),
               key_axis(sweep.keys[1], *cases[0]),
               {},
               field};
}

std::optional<Chart> response_chart(std::vector<const Case*> cases, const std::string& key,
                                    std::optional<double> target) {
  if (distinct_numbers(cases, key).size() < 2) return std::nullopt;
  std::sort(cases.begin(), cases.end(),
            [&](const Case* a, const Case* b) { return a->values.at(key) < b->values.at(key); });
  Layer line{Layer::Kind::line, "",
             map_to_vector(cases, [&](const Case* one) { return one->values.at(key).get<double>(); }),
             map_to_vector(cases, [](const Case* one) { return one->result.pf().back(); })};
  Chart chart{"The last point against " + key,
              key_axis(key, *cases[0]),
              {"Probability of failure", true},
              {line, {Layer::Kind::points, "", line.x, line.y}}};
  if (target)
    chart.layers.push_back({Layer::Kind::level, fmt::format("target {:.3g}", *target), {}, {*target}, -1});
  return chart;
}

Chart sensitivity_chart(std::vector<Sensitivity> all, double Sensitivity::*measure, const std::string& title,
                        const std::string& label) {
  const auto size = [&](const Sensitivity& one) {
    return std::isfinite(one.*measure) ? std::abs(one.*measure) : 0;
  };
  std::stable_sort(all.begin(), all.end(), [&](const auto& a, const auto& b) { return size(a) > size(b); });
  Layer bars{Layer::Kind::ranges, "", Values(all.size()), Values(all.size()), 0, map_to_vector(all, measure)};
  std::iota(bars.y.begin(), bars.y.end(), 0);
  return {title, {label}, {"", false, map_to_vector(all, &Sensitivity::key)}, {bars}};
}

}  // namespace

NamedCharts sweep_charts(const ResultFile& sweep, const std::string& title, std::optional<double> contour) {
  std::vector<const Case*> all;
  std::map<std::string, std::vector<const Case*>> families;
  for (const Case& one : sweep.cases) {
    if (one.result.has_curve()) families[one.varied].push_back(all.emplace_back(&one));
  }
  if (all.empty()) refuse("no case of the sweep has been run; finish it with `resume()`");
  NamedCharts charts;
  const auto map = map_chart(sweep, all, title, contour);
  if (map) charts.emplace_back("map", *map);
  for (const auto& [key, cases] : families) {
    if (map && cases[0]->result.time().size() == 1) break;  // single points say no more than the map
    charts.emplace_back("pf", family_chart(cases, key.empty() ? sweep.keys : Names{key},
                                           key.empty() ? title : "Varying " + key));
  }
  if (sweep.keys.size() == 1) {
    if (const auto response = response_chart(all, sweep.keys[0], sweep.root.target_pf))
      charts.emplace_back("response", *response);
  }
  const std::vector<Sensitivity> measures = sensitivities(sweep);
  if (std::any_of(measures.begin(), measures.end(), [](const Sensitivity& one) { return one.swing > 0; })) {
    charts.emplace_back("sensitivity", sensitivity_chart(measures, &Sensitivity::swing, "Sensitivity: swing",
                                                         "Largest Pf less the smallest, at the last point"));
    charts.emplace_back("sensitivity",
                        sensitivity_chart(measures, &Sensitivity::elasticity, "Sensitivity: elasticity",
                                          "Relative change in Pf over that in the key"));
  }
  return charts;
}

}  // namespace spall
