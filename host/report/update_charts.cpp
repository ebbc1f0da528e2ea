#include "host/report/update_charts.h"

#include "host/numerics/special.h"

namespace spall {
namespace {

/// Undefined where a cell is empty.
double figure_in(const Json& row, const char* key) {
  return row.at(key).is_number() ? row.at(key).get<double>() : kUndefined;
}

Chart inputs_chart(const Json& rows) {
  constexpr size_t kMostInputs = 16;
  struct Shift {
    std::string key;
    double mean, sd;  ///< after, from the mean before and in the sd before
    double information() const { return (square(mean) + square(sd) - 1) / 2 - std::log(sd); }
  };
  std::vector<Shift> shifts;
  for (const Json& row : rows) {
    const double unit = figure_in(row, "prior_sd");
    const Shift shift{row.at("input"), (figure_in(row, "mean") - figure_in(row, "prior_mean")) / unit,
                      figure_in(row, "sd") / unit};
    if (std::isfinite(shift.mean + shift.sd + unit)) shifts.push_back(shift);
  }
  std::stable_sort(shifts.begin(), shifts.end(),
                   [](const Shift& a, const Shift& b) { return a.information() > b.information(); });

  Chart chart{"Inputs: the mean, and one sd on either side",
              {"Distance from the mean before, in sd before", false, {}, {-2, 2}},
              {""}};
  if (shifts.size() > kMostInputs) {
    chart.remark = fmt::format("the {} that changed most", kMostInputs);
    shifts.resize(kMostInputs);
  }
  Layer before{Layer::Kind::ranges, "before the observations", {}, {}, 1};
  Layer after{Layer::Kind::line, "", {}, {}, -1};
  Layer means{Layer::Kind::points, "after them", {}, {}, -1};
  for (const Shift& shift : shifts) {
    const auto place = static_cast<double>(chart.y.categories.size());
    chart.y.categories.push_back(shift.key);
    before.x.push_back(-1);
    before.other.push_back(1);
    before.y.push_back(place);
    after.x.insert(after.x.end(), {shift.mean - shift.sd, shift.mean + shift.sd, kUndefined});
    after.y.insert(after.y.end(), {place, place, kUndefined});
    means.x.push_back(shift.mean);
    means.y.push_back(place);
  }
  chart.layers = {before, after, means};
  return chart;
}

/// The rows are of one quantity, in the order of their places along the axis.
Chart readings_chart(const std::string& title, const std::string& axis, const char* along,
                     const std::vector<Json>& rows) {
  Chart chart{title, {axis, false, {}, {0}}, {rows[0].at("of")}};
  Layer before{Layer::Kind::band, "90 % of lives, before", {}, {}, 1};
  Layer after{Layer::Kind::band, "90 % of lives, after", {}, {}, 0};
  Layer values{Layer::Kind::points, "measured, with its 95 % range", {}, {}, -1};
  Layer errors{Layer::Kind::line, "", {}, {}, -1};
  Layer bounds{Layer::Kind::points, "bound", {}, {}, 2};

  // A band of one place still needs a width.
  const double first = figure_in(rows[0], along);
  const double reach = first == figure_in(rows.back(), along) ? std::max(first / 40, 1e-3) : 0;
  for (const Json& row : rows) {
    const double x = figure_in(row, along);
    for (const double edge : {x - reach, x + reach}) {
      if (!before.x.empty() && edge <= before.x.back()) continue;
      before.x.push_back(edge);
      before.y.push_back(figure_in(row, "prior_low"));
      before.other.push_back(figure_in(row, "prior_high"));
      after.y.push_back(figure_in(row, "low"));
      after.other.push_back(figure_in(row, "high"));
    }
    const auto mark = [&](Layer& layer, double y) {
      if (std::isnan(y)) return;
      layer.x.push_back(x);
      layer.y.push_back(y);
    };
    const double value = figure_in(row, "value");
    mark(values, value);
    mark(bounds, figure_in(row, "above"));
    mark(bounds, figure_in(row, "below"));
    errors.x.insert(errors.x.end(), {x, x, kUndefined});
    errors.y.insert(errors.y.end(),
                    {value - kZ95 * figure_in(row, "sd"), value + kZ95 * figure_in(row, "sd"), kUndefined});
  }
  after.x = before.x;
  chart.layers = {before, after};
  if (!values.x.empty()) chart.layers.insert(chart.layers.end(), {errors, values});
  if (!bounds.x.empty()) chart.layers.push_back(bounds);
  return chart;
}

void add_readings_charts(const Json& rows, const std::string& time_unit, NamedCharts& charts) {
  constexpr size_t kMostCharts = 12;
  // What has a depth gets a chart for each time.
  std::map<std::pair<std::string, double>, std::vector<Json>> groups;
  for (const Json& row : rows) {
    const double time = figure_in(row, "time");
    if (!std::isnan(time))
      groups[{row.at("of"), std::isnan(figure_in(row, "depth_mm")) ? -1 : time}].push_back(row);
  }
  for (auto& [key, group] : groups) {
    if (charts.size() > kMostCharts) return;
    const auto& [name, time] = key;
    const char* along = time < 0 ? "time" : "depth_mm";
    std::stable_sort(group.begin(), group.end(),
                     [&](const Json& a, const Json& b) { return figure_in(a, along) < figure_in(b, along); });
    const std::string title =
        "Readings of " + name + (time < 0 ? "" : fmt::format(" at {} {:g}", time_unit, time));
    charts.emplace_back("readings",
                        readings_chart(title, time < 0 ? time_label(time_unit) : "Depth (mm)", along, group));
  }
}

}  // namespace

NamedCharts update_charts(const Details& details, const std::string& time_unit) {
  NamedCharts charts;
  for (const Table& table : details.tables) {
    if (table.name == kReadingsTable) add_readings_charts(table.json(), time_unit, charts);
    if (table.name != kInputsTable) continue;
    if (Chart chart = inputs_chart(table.json()); !chart.y.categories.empty())
      charts.emplace_back("inputs", std::move(chart));
  }
  return charts;
}

}  // namespace spall
