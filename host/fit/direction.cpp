#include "host/fit/direction.h"

#include "host/base/text.h"

namespace spall {
namespace {

/// The steps from each reading to the next that are not zero.
Values steps_of(const Records& records) {
  Values steps;
  for (const UnitRecord& unit : records.units) {
    for (size_t i = 1; i < unit.readings.size(); ++i) {
      if (const double step = unit.readings[i].value - unit.readings[i - 1].value; step != 0)
        steps.push_back(step);
    }
  }
  return steps;
}

double median_size(const Values& steps) {
  return steps.empty() ? 0 : median_of(map_to_vector(steps, [](double step) { return std::abs(step); }));
}

/// The number of readings from `at` on that stand far above those after them, which go on from the level
/// `before`. The fault is then in those few, not in all that follow.
size_t spike_length(const std::vector<Reading>& readings, size_t at, double before, double usual_step) {
  constexpr size_t kLongest = 2;
  constexpr double kStepsAbove = 2;
  double lowest = kInfinity;
  for (size_t next = at + 1; next < readings.size() && next <= at + kLongest; ++next) {
    lowest = std::min(lowest, readings[next - 1].value);
    const size_t length = next - at;
    const size_t last = std::min(next + length, readings.size() - 1);
    const bool stands_out =
        lowest - readings[next].value > kStepsAbove * usual_step && readings[next].value >= before;
    // It must hide more readings than it has, or else tower over the last.
    const bool outweighs =
        last == next + length
            ? readings[last].value < lowest
            : length == 1 && lowest - readings[last].value > readings[last].value - readings[0].value &&
                  at > 0;
    if (stands_out && outweighs && readings[at].line > 0) return length;
  }
  return 0;
}

/// An origin of 0 under a thickness would be one great rise, and then nothing but decreases.
void check_origin(const Records& records) {
  const auto rises_then_falls = [](const UnitRecord& unit) {
    const auto& readings = unit.readings;
    return readings.size() > 2 && readings[0].line == 0 && readings.back().value > readings[0].value &&
           readings.back().value < readings[1].value;
  };
  if (!std::all_of(records.units.begin(), records.units.end(), rises_then_falls)) return;
  refuse("{}: the readings fall, but `origin` lies below them; give the value of the measure when new",
         records.file);
}

/// Where noise or repairs send many steps the other way, by their sum without the jumps.
bool trend_falls(const Records& records, bool falling, bool repairs) {
  const double jump = repairs ? least_jump(records) : kInfinity;
  double change = 0;
  const Values steps = steps_of(records);
  for (const double step : steps) change += std::abs(step) < jump ? step : 0;
  // Repairs may undo all of the change, but they are few.
  const auto falls = std::count_if(steps.begin(), steps.end(), [](double step) { return step < 0; });
  if (const auto lead = std::ssize(steps) - 2 * falls; repairs && 3 * std::abs(lead) >= std::ssize(steps))
    change = static_cast<double>(lead);
  if (falling && change > 0)
    refuse("{}: `falling` is given, but on the whole the readings rise", records.file);
  return change < 0;
}

bool steps_fall(const Records& records, bool falling, Decreases treatment) {
  check_origin(records);
  const Values steps = steps_of(records);
  const auto falls = std::count_if(steps.begin(), steps.end(), [](double step) { return step < 0; });
  const auto rises = std::ssize(steps) - falls;
  const double change = std::accumulate(steps.begin(), steps.end(), 0.0);
  // A typing error may outweigh all else in the sum, but not in the count; a repair does the reverse.
  const bool plainly_falls = falls >= 2 && (change < 0 ? falls >= 2 * rises : falls >= 5 * rises);
  if (falling && rises >= 2 * falls && change > 0)
    refuse("{}: `falling` is given, but the readings rise in {} of {} steps", records.file, rises,
           steps.size());
  if (!falling && !plainly_falls && falls > rises && change < 0 && falls >= 2 &&
      treatment == Decreases::refuse) {
    refuse(
        "{}: the readings fall in {} steps and rise in {}, which is not plain; if the measure falls, give "
        "`falling`. Either way, `decreases=envelope` or `decreases=skip` must treat the steps that go "
        "against it",
        records.file, falls, rises);
  }
  return falling || plainly_falls;
}

/// Readings that are out of order, each as a phrase.
struct Faults {
  void add(size_t line, std::string phrase) {
    if (phrases.empty()) first_line = line;
    phrases.push_back(std::move(phrase));
  }
  std::string list(std::string_view what) const {
    return fmt::format("{} {}: {}", counted(phrases.size(), "reading"), what, first_few(phrases));
  }

  Names phrases;
  size_t first_line = 0;
};

}  // namespace

double least_jump(const Records& records) {
  constexpr double kSdOverMedianSize = 1.48;
  constexpr double kSds = 4.5;
  Values steps = steps_of(records);
  if (steps.empty()) return kInfinity;
  const double usual = median_size(steps);
  const double middle = median_of(steps);
  for (double& step : steps) step -= middle;
  return std::max(kSds * kSdOverMedianSize * median_size(steps), 2.5 * usual);
}

Direction make_rising(Records& records, bool falling, Decreases treatment, bool repairs) {
  const bool falls = repairs || treatment == Decreases::noise ? trend_falls(records, falling, repairs)
                                                              : steps_fall(records, falling, treatment);
  if (!falls) return {};

  Direction direction{-kInfinity};
  for (const UnitRecord& unit : records.units)
    direction.top = std::max(direction.top.value(), unit.readings[0].value);
  for (UnitRecord& unit : records.units) {
    for (Reading& reading : unit.readings) reading.value = direction.turn(reading.value);
  }
  return direction;
}

Names treat_decreases(Records& records, Decreases treatment, const Direction& direction,
                      std::string_view advice) {
  if (treatment == Decreases::noise) return {};
  const Values steps = steps_of(records);
  if (std::all_of(steps.begin(), steps.end(), [](double step) { return step > 0; })) return {};
  const double usual_step = median_size(steps);

  Faults spikes, decreases;
  for (UnitRecord& unit : records.units) {
    const auto phrase = [&](const Reading& reading, std::string_view relation, const Reading& other) {
      return fmt::format("line {} (unit {}, {:g} {} {:g})", reading.line, excerpt(unit.name),
                         direction.turn(reading.value), relation, direction.turn(other.value));
    };
    std::vector<Reading> kept;
    for (size_t i = 0; i < unit.readings.size(); ++i) {
      const double before = kept.empty() ? -kInfinity : kept.back().value;
      for (size_t left = spike_length(unit.readings, i, before, usual_step); left > 0; --left, ++i)
        spikes.add(unit.readings[i].line, phrase(unit.readings[i], "before", unit.readings[i + left]));
      Reading& reading = unit.readings[i];
      if (reading.value < before) {
        decreases.add(reading.line, phrase(reading, "after", kept.back()));
        if (treatment == Decreases::skip) continue;
        reading.value = before;
      }
      kept.push_back(reading);
    }
    unit.readings = std::move(kept);
  }

  const std::string spiking = direction.falls() ? "far below the next ones" : "far above the next ones";
  const std::string against = direction.falls() ? "above an earlier one" : "below an earlier one";
  const std::string_view extreme = direction.falls() ? "lowest" : "highest";
  if (treatment == Decreases::refuse) {
    Names found;
    if (!spikes.phrases.empty()) found.push_back(spikes.list(spiking + ", as after a typing error"));
    if (!decreases.phrases.empty()) found.push_back(decreases.list(against));
    const std::string holding =
        decreases.phrases.empty()
            ? ""
            : message("`decreases=envelope` holds each at the {} reading so far; ", extreme);
    refuse(
        "{}:{}: {}, but the data have {}. Correct the data, or choose a treatment: {}`decreases=skip` leaves "
        "it out{}",
        records.file, spikes.phrases.empty() ? decreases.first_line : spikes.first_line,
        direction.falls() ? "the measure falls, so as a gamma process it cannot rise"
                          : "a gamma process cannot decrease",
        join(found, "; and "), holding, advice);
  }

  Names warnings;
  if (!spikes.phrases.empty()) warnings.push_back(fmt::format("Left out {}.", spikes.list(spiking)));
  if (decreases.phrases.empty()) return warnings;
  const std::string done =
      treatment == Decreases::skip ? "Left out" : fmt::format("Held at the {} reading so far:", extreme);
  warnings.push_back(fmt::format("{} {}.", done, decreases.list(against)));
  return warnings;
}

}  // namespace spall
