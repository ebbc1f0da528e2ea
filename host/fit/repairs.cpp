#include "host/fit/repairs.h"

#include "host/base/text.h"

namespace spall {
namespace {

std::string fall_text(const UnitRecord& unit, size_t at, const Direction& direction) {
  return fmt::format("line {} (unit {}, {:g} after {:g})", unit.readings[at].line, excerpt(unit.name),
                     direction.turn(unit.readings[at].value), direction.turn(unit.readings[at - 1].value));
}

/// The age at which the first life had that level.
double age_at(const std::vector<Reading>& first_life, double level) {
  const auto above = std::find_if(first_life.begin(), first_life.end(),
                                  [&](const Reading& reading) { return reading.value >= level; });
  if (above == first_life.end()) return first_life.back().time;
  if (above == first_life.begin())
    return level > 0 && above->time > 0 ? above->time * level / above->value : 0;
  const Reading& below = above[-1];
  return std::lerp(below.time, above->time, (level - below.value) / (above->value - below.value));
}

/// As when rounding makes the least falls all alike.
bool is_one_step(const Values& falls, double smallest) {
  return 5 * std::count_if(falls.begin(), falls.end(), [&](double fall) { return fall < 1.001 * smallest; }) >
         std::ssize(falls);
}

/// The least fall that noise does not explain. The small falls show how large noise is; a fall is small
/// beside the usual damage of a unit, and beside the scatter of the steps.
double least_repair(const Records& records, double jump) {
  constexpr double kShareOfDamage = 0.15;
  constexpr double kMedianFalls = 8;
  constexpr size_t kFewestFalls = 3;
  Values falls, damages;
  for (const UnitRecord& unit : records.units) {
    double highest = unit.readings[0].value;
    for (size_t i = 1; i < unit.readings.size(); ++i) {
      highest = std::max(highest, unit.readings[i].value);
      if (const double fall = unit.readings[i - 1].value - unit.readings[i].value; fall > 0)
        falls.push_back(fall);
    }
    if (highest > unit.readings[0].value) damages.push_back(highest - unit.readings[0].value);
  }
  double least = std::min(jump, damages.empty() ? kInfinity : kShareOfDamage * median_of(damages));
  if (falls.empty()) return least;

  // The falls of noise crowd towards 0. Where none is small, there is none.
  constexpr size_t kManyFalls = 50;
  const double smallest = *std::min_element(falls.begin(), falls.end());
  if (smallest > median_of(falls) / 4 && (smallest > least / 2 || falls.size() >= kManyFalls) &&
      (falls.size() < 5 || !is_one_step(falls, smallest)))
    return 0;
  for (int round = 0; round < 2; ++round) {
    Values small = falls;
    std::erase_if(small, [&](double fall) { return fall > least; });
    if (small.size() < kFewestFalls) break;
    least = std::max(least, kMedianFalls * median_of(small));
    if (2 * small.size() > falls.size()) break;
  }
  return least;
}

/// A repair takes back much of the damage, and the readings go on from there.
bool looks_like_error(const std::vector<Reading>& readings, size_t at, double start, double jump) {
  const double before = readings[at - 1].value;
  const double fall = before - readings[at].value;
  const bool is_small = fall < (before - start) / 5;
  const bool comes_back = at + 1 < readings.size() && readings[at + 1].value >= before && fall > jump;
  const bool follows_spike =
      at >= 2 && readings[at].value >= readings[at - 2].value && readings[at].value - start > jump;
  return is_small || comes_back || follows_spike;
}

}  // namespace

Repairs split_at_repairs(Records& records, bool only_jumps, const Direction& direction) {
  const double jump = least_jump(records);
  Repairs found{only_jumps ? least_repair(records, jump) : 0};
  const bool has_ages = !records.calendar_years &&
                        std::all_of(records.units.begin(), records.units.end(),
                                    [](const UnitRecord& unit) { return unit.readings[0].time >= 0; });
  std::vector<UnitRecord> lives;
  Names doubtful;
  for (const UnitRecord& unit : records.units) {
    const std::vector<Reading>& readings = unit.readings;
    const size_t first = lives.size();
    lives.push_back({unit.name, unit.group, {readings[0]}});
    for (size_t i = 1; i < readings.size(); ++i) {
      const double span = readings[i].time - readings[i - 1].time;
      const double fall = readings[i - 1].value - readings[i].value;
      if (span == 0 && fall < 0) {
        refuse(
            "{}:{}: duplicate time: unit {} has a reading at that time on line {} too, and this one is no "
            "jump back; put the one before the repair first",
            records.file, readings[i].line, excerpt(unit.name), readings[i - 1].line);
      }
      if (fall > (span > 0 ? found.least : 0)) {
        if (looks_like_error(readings, i, lives.back().readings[0].value, jump))
          doubtful.push_back(fall_text(unit, i, direction));
        const double started =
            has_ages ? readings[i].time - std::min(age_at(lives[first].readings, readings[i].value), span)
                     : 0;
        const size_t life = lives.size() - first + 1;
        lives.push_back({fmt::format("{}, life {}", unit.name, life), unit.group, {}, life, started});
      }
      lives.back().readings.push_back(readings[i]);
      lives.back().readings.back().time -= lives.back().started;
    }
  }
  records.units = std::move(lives);
  if (doubtful.empty()) return found;
  found.warnings = {
      message("{} taken for repairs, but may be errors of reading: {}{}", counted(doubtful.size(), "jump"),
              first_few(doubtful),
              only_jumps ? "" : message("; with `noise` or `decreases`, only large jumps count as repairs"))};
  return found;
}

void warn_of_guessed_ages(Names& warnings, const Records& lives) {
  const auto is_guessed = [](const UnitRecord& unit) { return unit.life > 1 && unit.readings[0].time > 0; };
  if (std::none_of(lives.units.begin(), lives.units.end(), is_guessed)) return;
  warnings.emplace_back(
      "repairs fall between readings, so the new lives' ages are guessed from their levels, and each first "
      "life counts from time 0; the exponent may be biased by more than its interval says. Give each life as "
      "a unit with its own ages if you know them");
}

Names warn_of_jumps_back(const Records& records, const Direction& direction) {
  const double jump = 1.5 * least_jump(records);
  Names found;
  for (const UnitRecord& unit : records.units) {
    for (size_t i = 1; i < unit.readings.size(); ++i) {
      if (unit.readings[i - 1].value - unit.readings[i].value > jump)
        found.push_back(fall_text(unit, i, direction));
    }
  }
  if (found.empty()) return {};
  return {
      message("the data jump back by far more than their noise, which spoils the fit, on {}; check those "
              "readings, or give `repairs`",
              first_few(found))};
}

}  // namespace spall
