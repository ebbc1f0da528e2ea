#include "host/fit/cracks/crack_corrosion.h"

#include "host/base/log.h"
#include "host/base/parallel.h"
#include "host/base/text.h"
#include "host/fit/checks.h"
#include "host/fit/cracks/coupled_estimate.h"

namespace spall {
namespace {

double percentile(const Values& sorted, double share) {
  const double place = std::clamp(share * static_cast<double>(sorted.size() + 1) - 1, 0.0,
                                  static_cast<double>(sorted.size() - 1));
  return std::lerp(sorted[static_cast<size_t>(place)], sorted[static_cast<size_t>(std::ceil(place))],
                   place - std::floor(place));
}

Table bootstrap(const CoupledData& data, const CoupledLaw& law, const CoupledOptions& options, Fit& fit) {
  std::vector<Values> refits(options.bootstrap);
  parallel_for(refits.size(), [&](size_t b) {
    std::seed_seq seeds{options.seed, b + 1};
    Random random(seeds);
    CoupledData simulated = simulate_coupled(data, law, random);
    const Maximum maximum = estimate_coupled(simulated, random, &law).maximum;
    const Values values = maximum.values();
    if (maximum.converged &&
        std::all_of(values.begin(), values.end(), [](double value) { return std::abs(value) < 1e20; }))
      refits[b] = values;
  });
  const size_t failed = std::erase(refits, Values{});
  if (failed > 0)
    fit.details.warnings.push_back(fmt::format("{} of {} bootstrap refits did not converge and are left out",
                                               failed, options.bootstrap));
  fit.details.facts["bootstrap_refits"] = refits.size();

  Table table{"refits", "", {}};
  for (size_t p = 0; p < fit.parameters.size(); ++p) {
    Parameter& parameter = fit.parameters[p];
    Values values = map_to_vector(refits, [&](const Values& refit) { return refit[p]; });
    table.add_column({parameter.name}, values);
    if (values.size() < 2) continue;
    std::sort(values.begin(), values.end());
    parameter.std_error = regress(values, {}, {}).noise;
    parameter.lower = percentile(values, 0.025);
    parameter.upper = percentile(values, 0.975);
  }
  if (refits.size() > 1)
    fit.details.remarks.emplace_back("The standard errors and intervals are from the bootstrap.");
  return table;
}

/// The data beside the mean of histories simulated from the fit.
Chart history_chart(const CoupledData& data, const CoupledLaw& law, size_t k, Random& random) {
  Chart chart{k == 0 ? "Crack width" : "Corrosion current",
              {time_label(data.time_unit)},
              {k == 0 ? "Crack width (mm)" : "Current (uA/cm2)"}};
  CoupledData design = data;
  design.intervals.clear();
  for (size_t i = 0; i < data.intervals.size() && data.intervals[i].unit < 40; ++i) {
    const CoupledInterval& interval = data.intervals[i];
    if (data.starts_unit(i))
      chart.layers.push_back(
          {Layer::Kind::thin, i == 0 ? "readings" : "", {interval.time}, {interval.rise[k].from}});
    if (interval.unit == 0) design.intervals.push_back(interval);
    if (interval.rise[k].end_missing) continue;
    chart.layers.back().x.push_back(interval.time + interval.span);
    chart.layers.back().y.push_back(interval.rise[k].from + interval.rise[k].amount);
  }
  constexpr int kHistories = 400;
  for (CoupledInterval& interval : design.intervals)
    interval.rise[0].end_missing = interval.rise[1].end_missing = false;
  Layer mean{Layer::Kind::line,
             "fitted mean, for the first unit",
             {design.intervals[0].time},
             Values(design.intervals.size() + 1),
             -1};
  mean.y[0] = design.intervals[0].rise[k].from;
  for (const CoupledInterval& interval : design.intervals) mean.x.push_back(interval.time + interval.span);
  for (int history = 0; history < kHistories; ++history) {
    const auto intervals = simulate_coupled(design, law, random).intervals;
    for (size_t i = 0; i < intervals.size(); ++i)
      mean.y[i + 1] += (intervals[i].rise[k].from + intervals[i].rise[k].amount) / kHistories;
  }
  chart.layers.push_back(mean);
  return chart;
}

/// Intervals are independent given their starts, so one can be left out by itself.
Suspect suspect_interval(const CoupledData& data, size_t place, const CoupledLaw& law, uint64_t seed) {
  const CoupledInterval& interval = data.intervals[place];
  const auto refit = [&data, &law, place, seed] {
    CoupledData fewer = data;
    fewer.intervals.erase(fewer.intervals.begin() + static_cast<std::ptrdiff_t>(place));
    Random random(seed);
    Fit fit("", estimate_coupled(fewer, random, &law).maximum, 0);
    for (size_t i = 0; i < fewer.intervals.size(); ++i) fit.observations += fewer.is_observed(i) ? 1 : 0;
    return fit;
  };
  return {interval.line,
          fmt::format("the rise to {:g} and {:g}", interval.rise[0].from + interval.rise[0].amount,
                      interval.rise[1].from + interval.rise[1].amount),
          refit};
}

}  // namespace

CoupledFit fit_crack_corrosion(CoupledData data, const CoupledOptions& options) {
  Random random(options.seed);
  const CoupledEstimate estimate = estimate_coupled(data, random);
  CoupledFit result{{"Coupled crack width and corrosion current", estimate.maximum, 0}, {}};
  Fit& fit = result.fit;
  fit.details.facts = {{"units", data.units}, {"missing_readings", data.missing}};
  fit.details.remarks = data.remarks;
  fit.details.warnings.insert(fit.details.warnings.end(), data.warnings.begin(), data.warnings.end());
  if (data.missing > 0) {
    fit.details.remarks.push_back(
        fmt::format("Imputed {} by stochastic EM. The log-likelihood is that of the intervals without any.",
                    counted(data.missing, "missing reading")));
  }

  Values probabilities;
  std::vector<size_t> observed;
  for (size_t i = 0; i < data.intervals.size(); ++i) {
    if (!data.is_observed(i)) continue;
    ++fit.observations;
    observed.push_back(i);
    for (size_t k = 0; k < 2; ++k) {
      const Rise& rise = data.intervals[i].rise[k];
      const Reading from{0, 0, 0};
      const Reading to{0, rise.resolution > 0 ? 0 : rise.amount, 0};
      probabilities.push_back(increment_probability({0, &from, &to, rise.resolution},
                                                    estimate.law.shape(data.intervals[i], k),
                                                    estimate.law.rate(k), probabilities.size()));
    }
  }
  fit.source = data.source;
  judge_goodness(fit, probabilities);
  const auto suspect = [&](size_t place) {
    return suspect_interval(data, observed[place / 2], estimate.law, options.seed);
  };
  judge_influence(fit.details.warnings, fit, data.file, map_to_vector(outlying(probabilities), suspect));
  fit.charts = {history_chart(data, estimate.law, 0, random), history_chart(data, estimate.law, 1, random),
                probability_chart(probabilities, "increments")};
  if (options.bootstrap > 0) result.refits = bootstrap(data, estimate.law, options, fit);

  fit.job = {"crack-corrosion", "crack.limit", data.time_unit, data.step,
             [parameters = fit.parameters](Document& job) {
               for (const Parameter& parameter : parameters) {
                 // The factor acts from protection.start on, so only a job that plans protection gets it.
                 if (parameter.name == "protection.factor" && job.find("protection") == nullptr) {
                   note("the job has no protection; add it with `settings=protection.start=TIME`");
                 } else {
                   job.set(parameter.name, parameter.value, "");
                 }
               }
             }};
  return result;
}

}  // namespace spall
