#include "host/report/design_chart.h"

#include "host/study/cases.h"

namespace spall {

Chart design_chart(const std::string& designed, const std::vector<DesignCase>& cases, const Names& keys,
                   const std::optional<Table>& band, const CheckedJob& job) {
  const auto label = [&](const std::string& key) { return key_label(key, job.model_name, job.grid().unit); };
  const auto number = [&](const Json& value) {
    if (!value.is_number()) refuse("`plot`: the last `vary` key, '{}', must take numbers", keys.back());
    return value.get<double>();
  };
  Chart chart{designed + " that just meets the target", {label(keys.back())}, {label(designed)}};
  if (band && keys.size() == 1) {
    const auto column = [&](size_t c) {
      return map_to_vector(band->rows, [&](const auto& row) { return number(row[c]); });
    };
    chart.layers = {{Layer::Kind::line, "median of the cases", column(0), column(2)},
                    {Layer::Kind::band, "5 % to 95 % of the cases", column(0), column(1), 0, column(3)}};
    return chart;
  }
  std::map<std::string, size_t> places;
  for (const DesignCase& one : cases) {
    Names others;
    for (const auto& item : one.values.items()) {
      if (item.key() != keys.back()) others.push_back(item.key());
    }
    const auto [place, is_new] = places.try_emplace(case_label(one.values, others), places.size());
    if (is_new)
      chart.layers.push_back({Layer::Kind::line,
                              places.size() <= 36 ? place->first : "",
                              {},
                              {},
                              static_cast<int>(place->second)});
    chart.layers[place->second].x.push_back(number(one.values.at(keys.back())));
    chart.layers[place->second].y.push_back(one.answer.value);
  }
  if (places.size() > 7) chart.ordered_colours = static_cast<int>(places.size());
  return chart;
}

}  // namespace spall
