#include "host/job/observations.h"

#include <numbers>

#include "host/base/text.h"
#include "host/numerics/special.h"

namespace spall {

const Names kObservationKeys{"time",  "survived", "indicated", "detection", "false_alarm", "of",
                             "value", "sd",       "above",     "below",     "depth_mm"};

namespace {

/// Paths run in single precision, in which a reading cannot be sharper than this share of itself.
constexpr double kLeastRelativeSd = 1e-6;

class ObservationReader {
 public:
  ObservationReader(const TimeGrid& grid, const RandomInputs& inputs,
                    const std::vector<Observable>& observables)
      : grid_(grid), inputs_(inputs), observables_(observables) {}

  /// Returns what it is a reading of, if it is one.
  std::optional<Probe> read(const Section& entry, Observation& observation) const {
    const std::string kind = entry.one_of({"survived", "indicated", "of"});
    if (kind.empty())
      entry.fail("", "does not say what was observed: each needs 'of', 'survived' or 'indicated'");
    if (kind != "of") {
      read_outcome(entry, kind, observation);
      return std::nullopt;
    }
    Probe probe = read_subject(entry, observation);
    read_figures(entry, observation);
    return probe;
  }

 private:
  static void refuse_keys(const Section& entry, const Names& keys, const std::string& why) {
    for (const std::string& key : keys) {
      if (entry.has(key)) entry.fail(key, "{}", why);
    }
  }

  double read_time(const Section& entry, bool is_needed) const {
    if (!entry.has("time") && (!is_needed || grid_.is_static)) return 0;
    const double time = entry.number("time", Range::non_negative);
    if (grid_.is_static) return 0;
    if (in_steps(time, grid_.step) > grid_.steps()) {
      entry.fail("time",
                 "{} lies past the horizon, {}; it is the structure's age, in the unit of [time] ({})", time,
                 grid_.horizon, grid_.unit);
    }
    return std::min(time, grid_.horizon);
  }

  std::string at_time(double time) const {
    return grid_.is_static ? "" : fmt::format(" at {} {:g}", grid_.unit, time);
  }

  void read_outcome(const Section& entry, const std::string& kind, Observation& observation) const {
    refuse_keys(entry, {"value", "sd", "above", "below", "depth_mm"},
                fmt::format("goes with 'of', not with '{}'; make them two observations", kind));
    observation.time = grid_.is_static ? grid_.horizon : read_time(entry, true);
    const bool said = entry.truth(kind);
    if (kind == "survived") {
      refuse_keys(entry, {"detection", "false_alarm"}, "goes with 'indicated', not with 'survived'");
      (said ? observation.if_failed : observation.if_standing) = 0;
      observation.text = (said ? "survived" : "had reached the limit") + at_time(observation.time);
      return;
    }

    const auto chance = [&](const char* key) {
      const double value = entry.number(key, Range::non_negative);
      if (value > 1) entry.fail(key, "is a probability, from 0 to 1, got {}", value);
      return value;
    };
    const double detection = chance("detection");
    const double false_alarm = chance("false_alarm");
    if (detection < false_alarm) {
      entry.fail("detection",
                 "{} is below false_alarm, {}, so an indication would speak for a sound structure; they are "
                 "the chances of an indication with and without the damage",
                 detection, false_alarm);
    }
    observation.if_failed = said ? detection : 1 - detection;
    observation.if_standing = said ? false_alarm : 1 - false_alarm;
    if (observation.if_failed == 0 && observation.if_standing == 0)
      entry.fail(kind, "is impossible with a detection and a false_alarm of {}", detection);
    observation.text = (said ? "an indication" : "no indication") + at_time(observation.time);
  }

  /// By its key, or by the end of that if no other has it.
  std::optional<Input> find_input(const std::string& name) const {
    std::vector<Input> found;
    for (size_t index = 0; index < inputs_.size(); ++index) {
      if (inputs_.key({index}) == name) return Input{index};
      if (inputs_.key({index}).ends_with("." + name)) found.push_back({index});
    }
    return found.size() == 1 ? std::optional(found[0]) : std::nullopt;
  }

  Probe read_subject(const Section& entry, Observation& observation) const {
    refuse_keys(entry, {"detection", "false_alarm"}, "goes with 'indicated', not with 'of'");
    const std::string name(trim(entry.text("of")));
    const auto observable = std::find_if(observables_.begin(), observables_.end(),
                                         [&](const Observable& one) { return one.name == name; });
    const bool is_quantity = observable != observables_.end();
    Probe probe{name, is_quantity ? std::nullopt : find_input(name)};
    if (!is_quantity && !probe.input) {
      Names names = map_to_vector(observables_, &Observable::name);
      for (const Input input : inputs_.random()) names.push_back(inputs_.key(input));
      entry.fail("of", "'{}' is neither a random input of this job nor a quantity of its model{}",
                 excerpt(name),
                 names.empty() ? ", which takes only 'survived' and 'indicated'" : suggest(name, names));
    }
    if (is_quantity && !observable->obstacle.empty()) entry.fail("of", "'{}' {}", name, observable->obstacle);
    if (probe.input) probe.of = inputs_.key(*probe.input);
    if (probe.input && inputs_[*probe.input].is_constant())
      entry.fail("of", "'{}' is a constant in this job, which no reading can change; give it a law",
                 probe.of);

    const bool changes = is_quantity && observable->changes;
    observation.time = read_time(entry, changes);
    observation.text = probe.of;
    if (is_quantity && observable->has_depth) {
      probe.has_depth = true;
      probe.depth_mm = entry.number("depth_mm", Range::non_negative);
      observation.text += fmt::format(" at {:g} mm", probe.depth_mm);
    } else {
      refuse_keys(entry, {"depth_mm"}, fmt::format("'{}' has no depth", probe.of));
    }
    if (changes) {
      probe.time = observation.time;
      observation.text += at_time(probe.time);
    }
    return probe;
  }

  static void read_figures(const Section& entry, Observation& observation) {
    if (entry.has("value")) {
      refuse_keys(entry, {"above", "below"}, "give a 'value' or bounds, not both");
      observation.value = entry.number("value");
      if (!entry.has("sd"))
        entry.fail("value", "needs 'sd', the standard deviation of the measurement's error");
      observation.sd = entry.number("sd", Range::positive);
      observation.text += fmt::format(" is {:g}", observation.value);
      return;
    }
    if (!entry.has("above") && !entry.has("below")) entry.fail("of", "needs a 'value', 'above' or 'below'");
    observation.sd = entry.number("sd", Range::non_negative, 0);
    Names bounds;
    for (const auto& [key, bound] : {std::pair("above", &observation.above), {"below", &observation.below}}) {
      if (entry.has(key)) bounds.push_back(fmt::format("{} {:g}", key, *bound = entry.number(key)));
    }
    observation.text += " is " + join(bounds, " and ");
    if (observation.above >= observation.below)
      entry.fail("above", "is impossible: nothing lies {}", join(bounds, " and "));
  }

  const TimeGrid& grid_;
  const RandomInputs& inputs_;
  const std::vector<Observable>& observables_;
};

[[noreturn]] void refuse_contradiction(const Observation& later, const Observation& earlier) {
  refuse("{}: is impossible: {} contradicts {}", later.place, later.name(), earlier.name());
}

/// Measurements with normal errors come to one, at their weighted mean. Returns the logarithm of the factor
/// that this leaves out.
double gather_readings(const std::vector<const Observation*>& readings, Probe& probe) {
  double precision = 0;
  const Observation* lower = nullptr;
  const Observation* upper = nullptr;
  for (const Observation* reading : readings) {
    if (reading->is_measurement()) {
      precision += 1 / square(reading->sd);
      probe.value += (reading->value - probe.value) / square(reading->sd) / precision;
    } else if (reading->sd > 0) {
      probe.soft_bounds.push_back(*reading);
    } else {
      if (reading->above > probe.lower) std::tie(probe.lower, lower) = std::pair(reading->above, reading);
      if (reading->below < probe.upper) std::tie(probe.upper, upper) = std::pair(reading->below, reading);
      if (probe.lower >= probe.upper) refuse_contradiction(*reading, reading == lower ? *upper : *lower);
    }
  }
  if (precision == 0) return 0;

  probe.sd = std::max(1 / std::sqrt(precision), kLeastRelativeSd * std::abs(probe.value));
  double log_constant = -std::log(probe.sd * std::sqrt(precision));
  for (const Observation* reading : readings) {
    if (!reading->is_measurement()) continue;
    log_constant -= square((reading->value - probe.value) / reading->sd) / 2 +
                    std::log(reading->sd * std::sqrt(2 * std::numbers::pi));
  }
  return log_constant;
}

void gather_outcomes(Observations& observations) {
  const Observation* standing = nullptr;
  const Observation* failed = nullptr;
  for (const Observation& one : observations.all) {
    if (one.if_failed == 0 && one.time > observations.survived)
      std::tie(observations.survived, standing) = std::pair(one.time, &one);
    if (one.if_standing == 0 && one.time < observations.failed_by)
      std::tie(observations.failed_by, failed) = std::pair(one.time, &one);
    if (observations.survived >= observations.failed_by)
      refuse_contradiction(one, &one == standing ? *failed : *standing);
  }
}

}  // namespace

double Observation::chance_within(double quantity) const {
  if (sd == 0) return quantity > above && quantity <= below ? 1 : 0;
  const double to_lower = (above - quantity) / sd;
  const double to_upper = (below - quantity) / sd;
  return to_lower > 0 ? normal_cdf(-to_lower) - normal_cdf(-to_upper)
                      : normal_cdf(to_upper) - normal_cdf(to_lower);
}

double Probe::log_likelihood(double quantity) const {
  if (!(quantity > lower && quantity <= upper)) return -kInfinity;
  double sum = -square((quantity - value) / sd) / 2;
  for (const Observation& bound : soft_bounds) sum += std::log(bound.chance_within(quantity));
  return sum;
}

double Probe::sharpness() const {
  double least = sd;
  for (const Observation& bound : soft_bounds) least = std::min(least, bound.sd);
  return least;
}

Observations Observations::read(const Section& root, const TimeGrid& grid, const RandomInputs& inputs,
                                const std::vector<Observable>& observables) {
  if (const Json* list = root.find("observation"); list != nullptr && list->size() > kMaxObservations)
    root.fail("observation", "has {} entries, beyond the limit of 10,000", with_commas(list->size()));

  // The order of the probes does not depend on that of the observations.
  using Key = std::tuple<bool, double, std::string, double>;
  std::map<Key, std::pair<Probe, std::vector<size_t>>> found;
  Observations observations;
  const ObservationReader reader(grid, inputs, observables);
  for (const Section& entry : root.tables("observation", kObservationKeys)) {
    Observation observation{observations.all.size() + 1, entry.place(""), ""};
    if (const std::optional<Probe> probe = reader.read(entry, observation)) {
      const Key key{!probe->input, probe->time, probe->of, probe->depth_mm};
      found.try_emplace(key, *probe, std::vector<size_t>())
          .first->second.second.push_back(observations.all.size());
    }
    if (!grid.is_static) observations.last_time = std::max(observations.last_time, observation.time);
    observations.all.push_back(std::move(observation));
  }

  for (auto& entry : found) {
    auto& [probe, places] = entry.second;
    std::vector<const Observation*> readings;
    for (const size_t place : places) {
      observations.all[place].probe = observations.probes.size();
      readings.push_back(&observations.all[place]);
    }
    observations.log_constant += gather_readings(readings, probe);
    observations.probes.push_back(std::move(probe));
  }
  gather_outcomes(observations);
  return observations;
}

std::vector<size_t> Observations::quantity_probes() const {
  std::vector<size_t> numbers;
  for (size_t number = 0; number < probes.size(); ++number) {
    if (!probes[number].input) numbers.push_back(number);
  }
  return numbers;
}

const Probe* Observations::probe_of(Input input) const {
  for (const Probe& probe : probes) {
    if (probe.input && probe.input->index == input.index) return &probe;
  }
  return nullptr;
}

double Observations::log_likelihood_of_failing_at(double time) const {
  double sum = 0;
  for (const Observation& one : all) {
    if (!one.probe) sum += std::log(time <= one.time ? one.if_failed : one.if_standing);
  }
  return sum;
}

Values Observations::limit_times() const {
  std::set<double> times;
  for (const Observation& one : all) {
    if (!one.probe) times.insert(one.time);
  }
  return {times.begin(), times.end()};
}

}  // namespace spall
