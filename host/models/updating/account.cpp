#include "host/models/updating/account.h"

namespace spall {
namespace {

Table readings_table(const Observations& observations, const Updating& updating) {
  Table table{kReadingsTable,
              "Readings, and where 90 % of the lives lie before and after them",
              {{"observation"},
               {"of"},
               {"time"},
               {"depth_mm"},
               {"value"},
               {"sd"},
               {"above"},
               {"below"},
               {"prior_low", ".3g"},
               {"prior_high", ".3g"},
               {"low", ".4g"},
               {"high", ".4g"}}};
  const auto if_given = [](double value) { return std::isfinite(value) ? value : kUndefined; };
  for (const Observation& one : observations.all) {
    if (!one.probe) continue;
    const Probe& probe = observations.probes[*one.probe];
    const Band& before = updating.before[*one.probe];
    const Band& after = updating.after[*one.probe];
    table.rows.push_back({one.number, probe.of, probe.input ? kUndefined : probe.time,
                          probe.has_depth ? probe.depth_mm : kUndefined, one.value, one.sd,
                          if_given(one.above), if_given(one.below), before.low, before.high, after.low,
                          after.high});
  }
  return table;
}

}  // namespace

void describe_readings(const Observations& observations, const Updating& updating, Details& details) {
  if (!observations.probes.empty()) details.tables.push_back(readings_table(observations, updating));
  details.warnings.insert(details.warnings.end(), updating.warnings.begin(), updating.warnings.end());
}

void describe_update(const Observations& observations, const RandomInputs& inputs, double log_evidence,
                     const std::vector<InputMoments>& moments, Details& details) {
  Json& facts = details.facts;
  facts["observations"] = observations.all.size();
  facts[kLastObservationFact] = observations.last_time;
  if (observations.survived >= 0) facts[kSurvivedFact] = observations.survived;
  facts["evidence"] = std::exp(log_evidence + observations.log_constant);
  facts["log_evidence"] = log_evidence + observations.log_constant;

  Table table{kInputsTable,
              "Inputs, before and after the observations",
              {{"input"}, {"prior_mean"}, {"prior_sd"}, {"mean"}, {"sd"}}};
  Json& by_key = facts["updated_inputs"] = Json::object();
  for (size_t row = 0; row < moments.size(); ++row) {
    const Input input = inputs.random()[row];
    const Distribution& law = inputs[input];
    // A sample has moments even where a law with a heavy tail has none.
    const Probe* probe = observations.probe_of(input);
    const bool is_bounded =
        probe != nullptr && std::isfinite(std::min(probe->sd, probe->upper - probe->lower));
    const auto unless_lacking = [&](double own, double before) {
      return is_bounded || std::isfinite(before) ? own : kUndefined;
    };
    const InputMoments before{law.mean(), law.sd()};
    const InputMoments after{unless_lacking(moments[row].mean, before.mean),
                             unless_lacking(moments[row].sd, before.sd)};
    table.rows.push_back({inputs.key(input), before.mean, before.sd, after.mean, after.sd});
    by_key[inputs.key(input)] = {
        {"mean", after.mean}, {"sd", after.sd}, {"prior_mean", before.mean}, {"prior_sd", before.sd}};
  }
  if (!moments.empty()) details.tables.push_back(std::move(table));
}

}  // namespace spall
