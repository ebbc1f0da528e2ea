#include "host/fit/degradation/data.h"

#include "host/base/log.h"

namespace spall {

DegradationData::DegradationData(Records given, const ReadingOptions& options) : records(std::move(given)) {
  if (const std::string remark = treat_decreases(records, options.decreases); !remark.empty())
    treatment_.warnings.push_back(remark);
  const Resolution resolution(records, options.resolution);
  increments = increments_of(records, resolution);
  const auto censored = static_cast<size_t>(
      std::count_if(increments.begin(), increments.end(), std::mem_fn(&Increment::censored)));
  treatment_.facts["units"] = records.units.size();
  if (!records.time_unit.empty()) treatment_.facts["time_unit"] = records.time_unit;
  if (censored == 0) return;
  treatment_.facts["censored_increments"] = censored;
  treatment_.facts["resolution"] = resolution.at(0);
  treatment_.remarks.push_back(resolution.report(censored, increments.size()));
}

Chart DegradationData::paths_chart(const MeanRise& mean_rise) const {
  Chart chart{"Readings and the fitted mean", {time_label(records.time_unit)}, {records.value_name}};
  std::vector<Layer> means;
  std::map<Values, int> colours;
  const size_t stride = (records.units.size() + 59) / 60;
  for (size_t u = 0; u < records.units.size(); u += stride) {
    const auto& readings = records.units[u].readings;
    const auto [colour, is_new] =
        colours.try_emplace(readings[0].conditions, static_cast<int>(colours.size()));
    chart.layers.push_back({Layer::Kind::thin, u == 0 ? "readings" : "",
                            thinned(map_to_vector(readings, &Reading::time), 300),
                            thinned(map_to_vector(readings, &Reading::value), 300), colour->second});
    if (!is_new) continue;
    Layer& mean = means.emplace_back(Layer{Layer::Kind::line,
                                           u == 0 ? "fitted mean" : "",
                                           evenly_spaced(readings[0].time, readings.back().time, 200),
                                           {},
                                           colour->second});
    Reading here = readings[0];
    for (const double time : mean.x) {
      mean.y.push_back(here.value += mean_rise(here, time));
      here.time = time;
    }
  }
  if (means.size() == 1) means[0].colour = -1;
  chart.layers.insert(chart.layers.end(), means.begin(), means.end());
  return chart;
}

void DegradationData::complete(DegradationFit& result, const Values& probabilities,
                               std::function<void(Document&)> fill) const {
  Fit& fit = result.fit;
  fit.goodness = goodness_of_fit(probabilities);
  fit.details.facts.update(treatment_.facts);
  fit.details.remarks.insert(fit.details.remarks.end(), treatment_.remarks.begin(), treatment_.remarks.end());
  fit.details.warnings.insert(fit.details.warnings.end(), treatment_.warnings.begin(),
                              treatment_.warnings.end());
  fit.charts = {paths_chart(result.mean_rise), probability_chart(probabilities, "increments")};

  // A job's measure starts from 0 unless it says otherwise.
  const Reading& first = records.units[0].readings[0];
  const bool common_start =
      std::all_of(records.units.begin(), records.units.end(), [&](const UnitRecord& unit) {
        return unit.readings[0].time == 0 && unit.readings[0].value == first.value;
      });
  const double start = common_start ? first.value : kUndefined;
  fit.job = {"degradation", "propagation.until", records.time_unit, 0,
             [fill = std::move(fill), start](Document& job) {
               fill(job);
               if (job.find("start") != nullptr) return;
               if (start > 0) job.set("start", {{"level", start}, {"age", 0}}, "");
               if (!(start >= 0))
                 note(
                     "the job starts from a level of 0 at time 0; for remaining life add "
                     "`settings=start.level=TODAY`");
             }};
}

Parameter scale_from_rate(const Parameter& rate) {
  Parameter scale{rate.name.substr(0, rate.name.size() - 4) + "scale", 1 / rate.value};
  scale.set_error(rate.std_error / rate.value);
  return scale;
}

}  // namespace spall
