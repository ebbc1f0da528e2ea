#include "host/report/sobol_chart.h"

#include "host/numerics/special.h"

namespace spall {

Chart sobol_chart(const std::vector<SobolIndex>& inputs, const std::string& title) {
  constexpr size_t kMostBars = 20;
  Chart chart{title, {"Share of the variance", false, {}, {0, 1}}, {""}};
  Layer total{Layer::Kind::ranges, "total", {}, {}, 0};
  Layer first_order{Layer::Kind::ranges, "first order", {}, {}, 1};
  Layer errors{Layer::Kind::line, "95 % interval", {}, {}, -1};
  Names shown;
  for (const SobolIndex& input : inputs) {
    if (contains(shown, input.key)) continue;
    if (chart.y.categories.size() == kMostBars) {
      chart.remark = fmt::format("the {} largest", kMostBars);
      break;
    }
    shown.insert(shown.end(), input.correlated_with.begin(), input.correlated_with.end());
    const auto place = static_cast<double>(chart.y.categories.size());
    const size_t others = input.correlated_with.size();
    chart.y.categories.push_back(others == 0 ? input.key
                                             : fmt::format("{} and {} correlated", input.key, others));

    const auto add_bar = [&](Layer& bars, double index, double error) {
      bars.x.push_back(0);
      bars.y.push_back(place);
      bars.other.push_back(std::max(index, 0.0));
      errors.x.insert(errors.x.end(),
                      {std::max(index - kZ95 * error, 0.0), std::max(index + kZ95 * error, 0.0), kUndefined});
      errors.y.insert(errors.y.end(), {place, place, kUndefined});
    };
    add_bar(total, input.total, input.total_std_error);
    add_bar(first_order, input.first_order, input.first_order_std_error);
  }
  chart.layers = {total, first_order, errors};
  return chart;
}

}  // namespace spall
