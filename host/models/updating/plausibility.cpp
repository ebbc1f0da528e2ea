#include "host/models/updating/plausibility.h"

#include "host/base/text.h"
#include "host/models/updating/population.h"
#include "host/numerics/special.h"
#include "kernels/observed/life.h"

namespace spall {
namespace {

/// An observation is named if the model gives it, or one as far out, less often than this;
constexpr double kHardlyEver = 1e-4;
/// and among many, if it would give any of them less often than this.
constexpr double kHardlyAny = 2e-3;
/// The lives that show it.
constexpr double kMostPriorLives = 6e4;
/// A measurement this many sd from its quantity has a chance of 0 or 1 to lie below it.
constexpr double kCertainSds = 7;

/// Reads the notes of lives in the job's units.
class NotedLives {
 public:
  NotedLives(const CheckedJob& job, const Plan& plan, const Lives& lives)
      : job_(job), plan_(plan), lives_(lives) {}

  Band band(size_t probe, const Values& weights = {}) const {
    return band_of(lives_, kernel::kLifeNotes + probe, factor(probe), weights);
  }

  /// The chance of the observation for each life, summed by weight; for a measurement, that of a lower one.
  double weighted_chance(const Observation& observation, const Values& weights) const {
    double sum = 0;
    if (!observation.probe) {
      const float steps = single(in_steps(observation.time, job_.grid().step));
      for (size_t life = 0; life < lives_.size(); ++life)
        sum +=
            weights[life] * (lives_.steps[life] <= steps ? observation.if_failed : observation.if_standing);
      return sum;
    }
    const float* notes = lives_.note(kernel::kLifeNotes + *observation.probe);
    const double to_job = factor(*observation.probe);
    for (size_t life = 0; life < lives_.size(); ++life) {
      const double quantity = notes[life] * to_job;
      if (!observation.is_measurement()) {
        sum += std::isnan(quantity) ? 0 : weights[life] * observation.chance_within(quantity);
      } else if (const double sds = (observation.value - quantity) / observation.sd; sds > -kCertainSds) {
        sum += weights[life] * (sds > kCertainSds ? 1 : normal_cdf(sds));
      }
    }
    return sum;
  }

  /// How many sd each reading lies from the middle of the lives, the largest first.
  std::vector<std::pair<double, const Observation*>> residuals() const {
    Values medians;
    for (size_t probe = 0; probe < job_.observations.probes.size(); ++probe)
      medians.push_back(band(probe).median);
    std::vector<std::pair<double, const Observation*>> all;
    for (const Observation& one : job_.observations.all) {
      if (!one.probe || one.sd == 0) continue;
      const double middle = medians[*one.probe];
      const double distance = one.is_measurement() ? std::abs(one.value - middle)
                                                   : std::max({one.above - middle, middle - one.below, 0.0});
      // A sharper one is taken as that sharp.
      all.emplace_back(distance / std::max(one.sd, 1e-6 * std::abs(middle)), &one);
    }
    std::stable_sort(all.begin(), all.end(), [](const auto& a, const auto& b) { return a.first > b.first; });
    return all;
  }

 private:
  double factor(size_t probe) const {
    const std::optional<Input>& input = job_.observations.probes[probe].input;
    return input ? 1 / plan_.input_factors[job_.model->inputs().row(*input)] : 1;
  }

  const CheckedJob& job_;
  const Plan& plan_;
  const Lives& lives_;
};

double rarity_to_name(const Observations& observations) {
  return std::min(kHardlyEver, kHardlyAny / static_cast<double>(observations.all.size()));
}

/// Draws lives without the observations, for the bands, and for as long as any observation stays rare.
std::vector<const Observation*> find_rare(const CheckedJob& job, Scorer& scorer, const Lives& like,
                                          std::vector<Band>& bands) {
  constexpr double kClearlyCommon = 10;  // lives that have it
  struct Suspect {
    const Observation* observation;
    double sum = 0;
  };
  std::vector<Suspect> suspects =
      map_to_vector(job.observations.all, [](const Observation& one) { return Suspect{&one}; });
  double total = 0;
  const auto chance_of = [&](const Suspect& suspect) {
    const double share = suspect.sum / total;
    return suspect.observation->is_measurement() ? 2 * std::min(share, 1 - share) : share;
  };

  for (size_t drawn = like.size(); !suspects.empty() && static_cast<double>(drawn) < kMostPriorLives;
       drawn += like.size()) {
    const Lives lives = scorer.draw_noted(like.size(), like.notes());
    const NotedLives noted(job, scorer.plan(), lives);
    const Values weights = map_to_vector(std::span(lives.note(kernel::kLogCorrection), lives.size()),
                                         [](float one) { return std::exp(double{one}); });
    for (size_t probe = bands.size(); probe < job.observations.probes.size(); ++probe)
      bands.push_back(noted.band(probe, weights));
    total += std::accumulate(weights.begin(), weights.end(), 0.0);
    for (Suspect& suspect : suspects) suspect.sum += noted.weighted_chance(*suspect.observation, weights);
    std::erase_if(suspects, [&](const Suspect& one) {
      return chance_of(one) * static_cast<double>(drawn) > kClearlyCommon;
    });
  }
  std::erase_if(suspects,
                [&](const Suspect& one) { return chance_of(one) > rarity_to_name(job.observations); });
  return map_to_vector(suspects, &Suspect::observation);
}

std::string rare_warning(const std::vector<const Observation*>& rare, const std::vector<Band>& before) {
  const Names names = map_to_vector(rare, [&](const Observation* one) {
    if (!one->probe) return one->name();
    const Band& band = before[*one->probe];
    return fmt::format("{}, where it expects {:.3g} to {:.3g}", one->name(), band.low, band.high);
  });
  constexpr size_t kMostNamed = 4;
  std::string list = join(
      {names.begin(), names.begin() + static_cast<std::ptrdiff_t>(std::min(names.size(), kMostNamed))}, "; ");
  if (names.size() > kMostNamed) {
    const Names numbers = map_to_vector(std::span(rare).subspan(kMostNamed),
                                        [](const Observation* one) { return std::to_string(one->number); });
    list += "; and observation " + first_few(numbers);
  }
  return fmt::format(
      "the model hardly ever produces {}. Check the units and the job's laws: the updated curve rests on "
      "their far tails",
      list);
}

/// Empty if the readings agree with each other under the model.
std::string conflict_warning(const Observations& observations, const NotedLives& noted) {
  const auto residuals = noted.residuals();
  const double limit = -normal_quantile(rarity_to_name(observations) / 2);
  Names far;
  double squares = 0;
  double measurements = 0;
  for (const auto& [sds, observation] : residuals) {
    if (sds > limit) far.push_back(fmt::format("{} by {:.3g} sd", observation->name(), sds));
    if (!observation->is_measurement()) continue;
    squares += square(sds);
    ++measurements;
  }
  constexpr const char* kAdvice =
      "so the result is surer than the readings allow; check them and their units, or give an sd that covers "
      "the "
      "model's own error and the scatter from place to place";
  if (!far.empty()) return fmt::format("even the updated model misses {}, {}", first_few(far), kAdvice);
  if (measurements == 0 || gamma_q(measurements / 2, squares / 2) > kHardlyEver) return "";
  return fmt::format(
      "the measurements scatter about the updated model by {:.2g} times their sd, most of all {}, {}",
      std::sqrt(squares / measurements), residuals[0].second->name(), kAdvice);
}

/// Empty unless observations that are each plausible take an input far out together.
std::string drift_warning(const RandomInputs& inputs, const Values& medians) {
  constexpr double kFarScore = 4.5;
  Names moved;
  for (size_t row = 0; row < medians.size(); ++row) {
    const Distribution& law = inputs[inputs.random()[row]];
    if (medians[row] >= law.from_score(-kFarScore) - 1e-6 * std::abs(medians[row]) &&
        medians[row] <= law.from_score(kFarScore) + 1e-6 * std::abs(medians[row]))
      continue;
    moved.push_back(fmt::format("{} to {:.3g}", inputs.key(inputs.random()[row]), medians[row]));
  }
  if (moved.empty()) return "";
  return fmt::format(
      "the observations together take {}, which the job's laws hardly allow; check the units of "
      "their values, times and depths",
      first_few(moved));
}

}  // namespace

Band band_of(const Lives& lives, size_t note, double factor, const Values& weights) {
  std::vector<std::pair<float, double>> sorted;
  double total = 0;
  for (size_t life = 0; life < lives.size(); ++life) {
    if (const float value = lives.note(note)[life]; std::isfinite(value))
      total += sorted.emplace_back(value, weights.empty() ? 1 : weights[life]).second;
  }
  if (sorted.empty()) return {0, 0, 0};
  std::sort(sorted.begin(), sorted.end());
  const auto quantile = [&](double share) {
    auto life = sorted.begin();
    for (double rest = share * total; (rest -= life->second) > 0 && life + 1 != sorted.end();) ++life;
    return life->first * factor;
  };
  return {quantile(0.05), quantile(0.5), quantile(0.95)};
}

void judge_plausibility(const CheckedJob& job, Scorer& scorer, const Lives& noted, Updating& updating) {
  const NotedLives updated(job, scorer.plan(), noted);
  for (size_t probe = 0; probe < job.observations.probes.size(); ++probe)
    updating.after.push_back(updated.band(probe));

  // One reading that is far out drags the model away from all the others, so it alone is named.
  const std::vector<const Observation*> rare = find_rare(job, scorer, noted, updating.before);
  std::string warning =
      rare.empty() ? conflict_warning(job.observations, updated) : rare_warning(rare, updating.before);
  if (warning.empty()) warning = drift_warning(job.model->inputs(), updating.centres);
  if (!warning.empty()) updating.warnings.push_back(warning);
}

void refuse_impossible(const CheckedJob& job, const Lives& noted, const Plan& plan) {
  const Observations& observations = job.observations;
  const Standing::Misfit misfit = Standing::of(noted, 0, plan).misfit;
  const NotedLives nearest(job, plan, noted);
  const Values alike(noted.size(), 1);
  std::vector<const Observation*> unmet;
  size_t certain = 0;
  for (const Observation& one : observations.all) {
    const bool is_certain = one.probe ? one.sd == 0 : one.if_failed * one.if_standing == 0;
    certain += is_certain ? 1 : 0;
    if (is_certain && one.probe.has_value() == (misfit == Standing::kOutOfBounds) &&
        nearest.weighted_chance(one, alike) < static_cast<double>(noted.size()))
      unmet.push_back(&one);
  }
  if (unmet.empty())
    refuse("{}: a quantity that is read is not a number in any life", observations.all[0].place);
  refuse(
      "{}: is impossible under this job, or too unlikely to find: no life agrees with {}{}; check the units "
      "and the "
      "job's laws",
      unmet[0]->place, first_few(map_to_vector(unmet, &Observation::name)),
      certain > unmet.size() ? " and with the other certain ones" : "");
}

void refuse_out_of_reach(const CheckedJob& job, const Lives& noted, const Plan& plan) {
  const auto residuals = NotedLives(job, plan, noted).residuals();
  const Observation& worst = residuals.empty() ? job.observations.all[0] : *residuals[0].second;
  refuse(
      "{}: is impossible under this job: the model cannot be brought to {}; check the units and the job's "
      "laws",
      worst.place, worst.name());
}

}  // namespace spall
