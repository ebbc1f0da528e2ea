#include "host/models/degradation/stage.h"

#include "host/base/log.h"
#include "host/base/parallel.h"
#include "host/numerics/special.h"

namespace spall {
namespace {

/// The factor on each parameter.
std::map<std::string, double> read_effects(const Section& table, const Names& parameters,
                                           const Conditions* conditions,
                                           std::vector<DegradationStage::Lever>& levers) {
  std::map<std::string, double> factors;
  for (const auto& name : {"shape", "scale", "rate", "exponent", "until"}) factors[name] = 1;
  for (const Section& entry :
       table.tables("effects", {"on", "of", "form", "reference", "coefficient", "unit"})) {
    Effect effect{parameters[entry.choice("on", parameters)], entry.text("of"),
                  static_cast<Effect::Form>(entry.choice("form", Effect::kFormNames))};
    const std::array<std::optional<double>, 3> usual_reference{0, 1, std::nullopt};
    effect.reference =
        entry.number("reference", Range::any, usual_reference[static_cast<size_t>(effect.form)]);
    effect.coefficient = entry.number("coefficient");
    if (entry.has("unit"))
      effect.unit = static_cast<Effect::Unit>(entry.choice("unit", Effect::kUnitChoices));
    if (effect.unit && effect.form != Effect::Form::arrhenius)
      entry.fail("unit", "is for the arrhenius form alone");
    if (conditions == nullptr) continue;
    try {
      const double stress = effect.stress(*conditions);
      if (const double least = std::min(stress, effect.reference); effect.cannot_be_kelvin(least)) {
        warn(
            "{}: {:g} cannot be kelvin, as the arrhenius form takes it to be; give the effect a unit: "
            "\"celsius\", or \"kelvin\" if it is right",
            entry.place("of"), least);
      }
      factors[effect.on] *= std::exp(effect.coefficient * effect.feature(stress));
      if (effect.on != "exponent" && effect.on != "until")
        levers.push_back({entry.dotted("coefficient"), effect.on, effect.feature(stress)});
    } catch (const InputError& error) {
      entry.fail("of", "{}", error.what());
    }
    const double factor = factors[effect.on];
    if (!(factor > 1e-12 && factor < 1e12))
      entry.fail("coefficient", "multiplies '{}' by {:.3g}, beyond the limit of 1e12 either way", effect.on,
                 factor);
  }
  return factors;
}

Distribution read_pace(const Section& table, const std::string& key) {
  if (key.empty()) table.fail("", "give 'scale' or 'rate'");
  Distribution law = read_quantity(table, key, Range::positive);
  if (constexpr double kNever = 1e-12; law.cdf(0) > kNever) {
    table.fail(key,
               "must stay above 0, and this law is below it in {:.2g} of lives; give it a 'min', or take a "
               "gamma or lognormal law",
               law.cdf(0));
  }
  return law;
}

/// `f` takes the rise and the score. The rows are about `spacing` apart in the logarithm of the rise.
kernel::RiseSplines store_rows(Plan& plan, const Interval& rises, double spacing, size_t intervals,
                               const std::function<double(double, double)>& f) {
  const double span = std::max(std::log(rises.upper / rises.lower), 1e-3);
  const auto count = static_cast<kernel::u32>(std::clamp(std::ceil(span / spacing), 3.0, 200.0)) + 1;
  std::vector<std::optional<ScoreSpline>> rows(count);
  parallel_for(count, [&](size_t i) {
    const double rise = rises.lower * std::exp(span * static_cast<double>(i) / (count - 1));
    rows[i].emplace([&](double score) { return f(rise, score); }, intervals);
  });
  const kernel::Spline first = plan.store(rows[0].value());
  for (size_t i = 1; i < rows.size(); ++i) plan.store(rows[i].value());
  return {first, count, single(std::log(rises.lower)), single((count - 1) / span)};
}

/// The logarithm of the clock time that a unit gamma process takes to rise by `rise`, at a normal score.
double log_passage_ticks(double rise, double score) {
  const double wanted = std::log(normal_cdf(-std::abs(score)));
  const auto miss = [&](double log_ticks) {
    const double ticks = std::exp(log_ticks);
    return std::log(std::max(score < 0 ? gamma_q(ticks, rise) : gamma_p(ticks, rise), 1e-300)) - wanted;
  };
  const double reach = (std::abs(score) + 1) * std::sqrt(rise) + square(score) + 3;
  return find_root(miss, rise > reach ? std::log(rise - reach) : -70, std::log(rise + reach), 1e-11);
}

/// The distance below `rise` from which a unit gamma process jumps past it at time `ticks`. Its
/// density is y^(ticks - 1) exp(d) E1(d), with y = rise - d, so the first factor is drawn and the
/// second serves for rejection. It is cut off where less than 1e-8 of the law lies.
double draw_undershoot(double rise, double ticks, Random& random) {
  std::uniform_real_distribution<> uniform;
  const double ceiling = scaled_exponential_integral(1e-10 * rise / std::max(ticks, 1.0));
  while (true) {
    const double distance = -rise * std::expm1(std::log1p(-uniform(random)) / ticks);
    if (distance > 0 && uniform(random) * ceiling < scaled_exponential_integral(distance)) return distance;
  }
}

/// How far past the level that jump lands: density exp(-x) / (distance + x).
double draw_overshoot(double distance, Random& random) {
  const double share = 1 - std::uniform_real_distribution<>()(random);
  const double whole = scaled_exponential_integral(distance);
  return find_root(
      [&](double x) { return std::exp(-x) * scaled_exponential_integral(distance + x) / whole - share; }, 0,
      40, 1e-9);
}

}  // namespace

DegradationStage DegradationStage::read(const Section& table, const Conditions* conditions, bool falls) {
  DegradationStage stage;
  stage.sign = falls ? -1 : 1;
  table.allow({"process", "until", "shape", "scale", "rate", "exponent", "effects"});
  stage.is_gamma = table.choice("process", {"gamma", "weibull"}, 0) == 0;
  if (!stage.is_gamma) table.allow({"process", "until", "shape", "scale", "effects"});
  auto factors = read_effects(table,
                              stage.is_gamma ? Names{"shape", "scale", "rate", "exponent", "until"}
                                             : Names{"shape", "scale", "until"},
                              conditions, stage.levers);
  const double shape = table.number("shape", Range::positive) * factors["shape"];
  stage.pace_key = table.one_of({"scale", "rate"});
  stage.pace = read_pace(table, stage.pace_key);
  stage.median_pace = stage.pace.median();
  const double scale = (stage.pace_key == "scale" ? stage.median_pace : 1 / stage.median_pace) *
                       factors["scale"] / factors["rate"];
  if (stage.is_gamma) {
    stage.log_shape = std::log(shape);
    stage.exponent = table.number("exponent", Range::positive, 1) * factors["exponent"];
    stage.scale = scale;
  } else {
    stage.log_shape = -shape * std::log(scale);
    stage.exponent = shape;
  }
  stage.until = read_quantity(table, "until", falls ? Range::any : Range::positive).affine(factors["until"]);
  return stage;
}

double DegradationStage::ticks(double duration) const {
  if (duration <= 0) return 0;
  if (age == 0) return std::exp(log_shape + exponent * std::log(duration));
  return std::exp(log_shape + exponent * std::log(age)) * std::expm1(exponent * std::log1p(duration / age));
}

double DegradationStage::duration_of(double ticks) const {
  if (age == 0) return std::exp((std::log(ticks) - log_shape) / exponent);
  return age * std::expm1(std::log1p(ticks * std::exp(-log_shape - exponent * std::log(age))) / exponent);
}

double DegradationStage::cdf(double duration, double level) const {
  if (!is_gamma) return -std::expm1(-ticks(duration));
  if (way_to(level) <= 0) return duration >= 0 ? 1 : 0;
  return gamma_q(ticks(duration), way_to(level) / scale);
}

double DegradationStage::duration_at(double score, double level) const {
  if (!is_gamma)
    return duration_of(score < 0 ? -std::log1p(-normal_cdf(score)) : -std::log(normal_cdf(-score)));
  return way_to(level) > 0 ? duration_of(std::exp(log_passage_ticks(way_to(level) / scale, score))) : 0;
}

double DegradationStage::mean_duration(double level) const {
  return normal_average([&](double z) { return duration_at(z, level); }, 1e-7).value;
}

double DegradationStage::mean_rate(double level) const {
  return way_to(level) / (is_gamma ? duration_of(way_to(level) / scale) : mean_duration(level));
}

double DegradationStage::cdf(double duration) const {
  if (until.is_constant()) return cdf(duration, until.location());
  // The integrand has a kink where the level meets the start.
  const auto ahead = [&](double z) { return cdf(duration, until_at(-z)); };
  return passed_at_once() + normal_average(ahead, 1e-7, -std::min(sign * until.score_of(from), 9.0)).value;
}

double DegradationStage::passed_at_once() const {
  if (sign > 0) return until.cdf(from);
  if (until.is_constant()) return way_to(until.location()) <= 0 ? 1 : 0;
  return normal_cdf(-until.score_of(from));
}

double DegradationStage::mean_duration() const {
  if (until.is_constant()) return mean_duration(until.location());
  return normal_average([&](double z) { return mean_duration(until.from_score(z)); }, 1e-5).value;
}

Values DegradationStage::path(const Values& times, double duration, double level, Random& random) const {
  if (!is_gamma) return Values(times.size(), from);
  std::vector<Knot> knots;
  if (const double rise = way_to(level) / scale;
      rise > 0 && ticks(duration) > 0 && std::isfinite(ticks(duration))) {
    const double distance = draw_undershoot(rise, ticks(duration), random);
    knots = {{ticks(duration) * (1 - 1e-12), (rise - distance) * scale},
             {ticks(duration), (rise + draw_overshoot(distance, random)) * scale}};
  }
  const Values rises = fill_gamma_process(
      knots, map_to_vector(times, [&](double time) { return std::min(ticks(time), 1e300); }), scale, random);
  return map_to_vector(rises, [&](double rise) { return from + sign * rise; });
}

std::optional<Interval> DegradationStage::rises(bool shifted, bool any_part, const Interval& factors) const {
  // Beyond these, the clock's law is that at the end of the table for all that a curve can show.
  constexpr double kLeastScattered = 1e-12;
  constexpr double kMostScattered = 1e4;
  const bool is_scattered = factors.lower != 1 || factors.upper != 1;
  if (until.is_constant() && !any_part && !is_scattered) return std::nullopt;
  const double reach = shifted ? kernel::kScoreReach : 6.5;
  const double highest = std::max(way_to(until_at(reach)) / scale, 1e-30);
  // The rise is a difference of floats, so it cannot be much smaller than this unless it is 0.
  const double lowest =
      std::max(any_part ? 0 : way_to(until_at(-reach)) / scale, 1e-7 * std::min(highest, 1e3));
  return Interval{std::max(lowest * factors.lower, std::min(lowest, kLeastScattered)),
                  std::min(highest * factors.upper, std::max(30 * highest, kMostScattered))};
}

void DegradationStage::store_jump(Plan& plan, const std::optional<Interval>& range,
                                  kernel::ObservedDegradation& stored) const {
  constexpr size_t kIntervals = 80;
  const auto log_mean_factor = [](double rise, double score) {
    const double passage = std::exp(log_passage_ticks(rise, score));
    const auto factor = [&](double z) {
      const double exponential = z > 0 ? -std::log1p(-normal_cdf(-z)) : -std::log(normal_cdf(z));
      return scaled_exponential_integral(-rise * std::expm1(-exponential / passage));
    };
    return std::log(normal_average(factor, 1e-6).value);
  };
  stored.jump_factor = plan.store(ScoreSpline(
      [](double half_log) { return std::log(scaled_exponential_integral(std::exp(2 * half_log))); },
      kIntervals));
  if (range) {
    stored.mean_jump_factor = store_rows(plan, *range, 0.6, kIntervals / 4, log_mean_factor);
    return;
  }
  const double rise = way_to(until.location()) / scale;
  stored.mean_jump_factor = {
      plan.store(ScoreSpline([&](double score) { return log_mean_factor(rise, score); }, kIntervals)), 1, 0,
      0};
}

bool DegradationStage::store_duration(Plan& plan, kernel::Stage& stored) const {
  // With a rise of a scale or more, and a usual exponent, its logarithm stays far within a float's range.
  if (!is_gamma || !until.is_constant() || way_to(until.location()) < scale || exponent < 0.2) return false;
  const auto duration = [&](double score) { return duration_at(score, until.location()); };
  const double median = duration(0);
  const double shortest = duration(-kernel::kScoreReach) / median;
  if (!(median > 1e-10 && median < 1e20 && shortest > 1e-30)) return false;
  stored.shared =
      plan.store(ScoreSpline::refined([&](double score) { return std::log(duration(score) / median); }));
  stored.median = single(median);
  return true;
}

kernel::Stage DegradationStage::store(Plan& plan, const std::optional<Interval>& range) const {
  kernel::Stage stored{};
  stored.kind = is_gamma ? kernel::Stage::kGamma : kernel::Stage::kWeibull;
  stored.usual = {single(from), single(sign / scale), single(log_shape), single(1 / exponent),
                  age > 0 ? single(log_shape + exponent * std::log(age)) : 0};
  stored.age = single(age);
  if (!is_gamma) return stored;

  const auto log_ratio = [](double rise, double score) {
    return log_passage_ticks(rise, score) - std::log1p(rise);
  };
  if (range) {
    stored.clock = store_rows(plan, *range, 0.2, 80, log_ratio);
    return stored;
  }
  const double rise = std::max(way_to(until.location()) / scale, 1e-30);
  stored.clock = {plan.store(ScoreSpline::refined([&](double score) { return log_ratio(rise, score); })), 1,
                  0, 0};
  return stored;
}

}  // namespace spall
