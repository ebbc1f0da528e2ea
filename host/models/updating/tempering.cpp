#include "host/models/updating/tempering.h"

#include "host/models/updating/plausibility.h"
#include "host/models/updating/population.h"
#include "kernels/observed/life.h"

namespace spall {
namespace {

/// Levels end here, below what weighted paths can resolve.
constexpr double kLeastChance = 1e-30;
/// Failures before the horizon are followed down to this pf, or to this share of that at the horizon.
constexpr double kLeastEarlyPf = 1e-10;
constexpr double kLeastEarlyShare = 1e-3;
/// Failures that are commoner need no part of their own, and one part covers about this factor of pf.
constexpr double kCommonPf = 0.1;
constexpr double kStageRatio = 20;
/// Beyond so many events and scores, the search for failures takes longer than a usual run.
constexpr double kMostCheapEvents = 60;

/// Of the lives that stay effective as the heat rises. A careful stage moves them by about one sd, and a bold
/// one by two.
constexpr double kCarefulShare = 0.4;
constexpr double kBoldShare = 0.1;
constexpr int kCarefulStages = 80;
constexpr int kMostStages = 400;

constexpr size_t kMostPosteriorParts = 16;
constexpr size_t kMostFailureParts = 6;

// Shares of the paths, beside 1 for the law given the observations.

/// For the same with wider spreads, since its tails may be heavier than a normal law's.
constexpr double kWidenedShare = 0.2;
constexpr float kWidenedBy = 2.5F;
/// For the scores' own law, and for each of a few laws on the way from it.
constexpr double kCoolerShare = 0.03;
constexpr std::array kCoolerHeats{1.0 / 2048, 1.0 / 32};
/// For all the stages of failure together.
constexpr double kFewFailuresShare = 0.25;
constexpr double kManyFailuresShare = 2;

size_t population_size(const Plan& plan) {
  constexpr double kLongLife = 1000;
  constexpr size_t kLeastBlocks = 8;
  constexpr size_t kMostBlocks = 24;
  const bool is_long = plan.observed.value().events_of_model > kLongLife;
  const size_t blocks = std::min((is_long ? 3 : kLeastBlocks) + plan.scores / 4, kMostBlocks);
  return blocks * kernel::kScoringBlock;
}

class Tempering {
 public:
  explicit Tempering(const CheckedJob& job)
      : job_(job),
        plan_(job.model->observed_plan({job.grid(), job.observations, Updating()})),
        own_law_(NormalLaw::standard(plan_.scores)),
        scorer_(plan_, job.seed, true),
        population_(scorer_, population_size(plan_), job.seed) {}

  Updating tune(RareFailures failures) {
    if (!meet_certainties(population_)) refuse_impossible(job_, with_all_notes(population_.lives()), plan_);
    meet_likelihood();
    add_posterior();
    describe_posterior();
    const bool is_cheap = plan_.observed.value().events_of_model + plan_.scores < kMostCheapEvents;
    if (failures == RareFailures::sought || (failures == RareFailures::where_cheap && is_cheap))
      add_failures(failures == RareFailures::sought ? kManyFailuresShare : kFewFailuresShare);
    return std::move(updating_);
  }

 private:
  /// By levels, as in subset simulation. Returns whether it came there.
  bool meet_certainties(Population& population) const {
    const Standing agreeing{Standing::kAgrees};
    for (double chance = 1; population.bound() > agreeing;) {
      const std::optional<Standing> next = population.next_bound();
      if (next || Standing::of(population.lives(), 0, plan_) <= agreeing) {
        chance *= population.narrow(std::max(next.value_or(agreeing), agreeing));
      } else {
        constexpr double kChanceOfSought = 1e-3;
        chance *= population.seek_lower() ? kChanceOfSought : 0;
      }
      if (chance < kLeastChance) return false;
    }
    return true;
  }

  void meet_likelihood() {
    scorer_.seek_margins(false);
    for (int stage = 0; population_.heat() < 1; ++stage) {
      if (stage == kMostStages) refuse_out_of_reach(job_, with_all_notes(population_.lives()), plan_);
      const double before = population_.heat();
      population_.warm(stage < kCarefulStages ? kCarefulShare : kBoldShare);
      const auto is_passed = [&](double heat) { return before < heat && population_.heat() >= heat; };
      if (population_.heat() < 1 && std::any_of(kCoolerHeats.begin(), kCoolerHeats.end(), is_passed))
        add(widened(population_.fitted(1)[0], 1.5F, own_law_), kCoolerShare);
    }
  }

  void add(NormalLaw law, double share) {
    law.share *= share;
    updating_.density.push_back(std::move(law));
  }

  void add_posterior() {
    posterior_ = population_.fitted(1)[0];
    const NormalMixture parts = population_.fitted(kMostPosteriorParts);
    for (const NormalLaw& part : parts) {
      add(padded(part), 1);
      add(widened(part, kWidenedBy, own_law_), kWidenedShare);
    }
    if (parts.size() > 1) add(widened(posterior_, 1.5F, own_law_), kWidenedShare / 2);
    add(own_law_, kCoolerShare);
  }

  /// With shares that add up to 1.
  NormalMixture density_so_far() const {
    NormalMixture density = updating_.density;
    double shares = 0;
    for (const NormalLaw& part : density) shares += part.share;
    for (NormalLaw& part : density) part.share /= shares;
    return density;
  }

  Lives with_all_notes(const Lives& lives) {
    const size_t notes =
        kernel::kLifeNotes + job_.observations.probes.size() + job_.model->inputs().random().size();
    Lives noted = lives.with_notes(notes);
    scorer_.run(noted, true);
    return noted;
  }

  /// The size of the weights and of the inputs, and how the observations fit.
  void describe_posterior() {
    const Values logs = population_.trial_log_weights(density_so_far(), 2 * population_.lives().size());
    const double highest = *std::max_element(logs.begin(), logs.end());
    double sum = 0;
    for (const double one : logs) sum += std::exp(one - highest);
    updating_.log_evidence = single(highest + std::log(sum / static_cast<double>(logs.size())));

    // Further out, a float cannot tell one life's likelihood from another's.
    constexpr float kLeastLogEvidence = -3e7F;
    const Lives noted = with_all_notes(population_.lives());
    if (!(updating_.log_evidence > kLeastLogEvidence)) refuse_out_of_reach(job_, noted, plan_);
    const size_t first_input = kernel::kLifeNotes + job_.observations.probes.size();
    for (size_t row = 0; row < plan_.input_factors.size(); ++row) {
      const Band band = band_of(noted, first_input + row, 1 / plan_.input_factors[row]);
      constexpr double kSdsInBand = 3.3;
      const double least = std::max(1e-7 * std::abs(band.median), 1e-30);
      const double own_scale = job_.model->inputs()[job_.model->inputs().random()[row]].scale();
      updating_.centres.push_back(band.median);
      updating_.scales.push_back(
          std::max(band.high > band.low ? (band.high - band.low) / kSdsInBand : 1e-4 * own_scale, least));
    }
    judge_plausibility(job_, scorer_, noted, updating_);
  }

  /// The levels go on, by the margin and then by the time of failure.
  void add_failures(double share) {
    const kernel::LimitEvidence& limit = plan_.observed.value().limit;
    if (limit.survived >= plan_.end) return;
    const auto failing_by = [&](float steps) {
      return Standing{Standing::kAgrees, rank_of_failing_by(std::min(steps, plan_.end))};
    };
    const Standing at_horizon = failing_by(plan_.end);
    const Standing at_first = failing_by(std::max(std::floor(limit.survived) + 1, 1.0F));
    scorer_.seek_margins(true);
    population_.rerun();

    std::vector<NormalMixture> stages;
    double chance = 1;
    double least = kLeastChance;
    double staged = kCommonPf * kStageRatio;
    while (population_.bound() > at_first && chance > least) {
      const std::optional<Standing> next = population_.next_bound();
      if (!next) break;
      const bool was_standing = population_.bound() > at_horizon;
      chance *= population_.narrow(std::max(*next, was_standing ? at_horizon : at_first));
      if (population_.bound() > at_horizon) continue;
      if (was_standing) least = std::max(std::min(kLeastEarlyPf, kLeastEarlyShare * chance), kLeastChance);
      const bool is_last = population_.bound() <= at_first && chance < staged / 3;
      if (chance > kCommonPf || (chance > staged / kStageRatio && !is_last)) continue;
      stages.push_back(population_.fitted(kMostFailureParts));
      updating_.least_pf = staged = chance;
    }

    // The first stage has as much as the others together, if it is the horizon's.
    for (size_t i = 0; i < stages.size(); ++i) {
      const auto others = static_cast<double>(stages.size() - 1);
      add_stage(stages[i], others == 0 ? share : share / (i == 0 ? 2 : 2 * others));
    }
    if (job_.observations.probes.empty() || (population_.bound() <= at_first && chance > kCommonPf)) return;
    add_other_explanations({at_horizon, at_first}, share / 2);
  }

  void add_stage(const NormalMixture& parts, double share) {
    constexpr double kWiderShare = 0.35;
    for (const NormalLaw& part : parts) {
      add(padded(widened(part, 1.4F, posterior_)), share * (1 - kWiderShare));
      add(padded(widened(part, 10, posterior_)), share * kWiderShare);
    }
  }

  /// Readings may have an explanation that is too rare to last through the stages, and yet holds most of the
  /// failures. So new lives take the other way round: to failure first, and then to the likelihood.
  void add_other_explanations(const std::set<Standing>& bounds, double share) {
    Population failing(scorer_, population_.lives().size() / 2, job_.seed + 1);
    if (!meet_certainties(failing)) return;
    double chance = 1;
    for (auto bound = bounds.rbegin(); bound != bounds.rend(); ++bound) {
      while (failing.bound() > *bound) {
        const std::optional<Standing> next = failing.next_bound();
        if (!next || chance < kLeastChance) break;
        chance *= failing.narrow(std::max(*next, *bound));
      }
      if (failing.bound() > *bounds.rbegin()) return;
      Population warmed = failing;
      for (int stage = 0; stage < kCarefulStages && warmed.heat() < 1; ++stage) warmed.warm(kCarefulShare);
      if (warmed.heat() < 1) continue;
      const NormalMixture parts = warmed.fitted(kMostFailureParts);
      if (is_left_out(warmed.lives(), parts)) add_stage(parts, share);
    }
  }

  /// Whether the density hardly reaches a fair share of the lives, to which the parts were fitted.
  bool is_left_out(const Lives& lives, const NormalMixture& parts) const {
    constexpr double kLogOfHardly = -7;
    constexpr double kFairShare = 0.05;
    const Values given = log_density(density_so_far(), lives);
    const Values own = log_density(parts, lives);
    double missed = 0;
    for (size_t life = 0; life < own.size(); ++life) missed += given[life] - own[life] < kLogOfHardly ? 1 : 0;
    return missed > kFairShare * static_cast<double>(own.size());
  }

  const CheckedJob& job_;
  const Plan plan_;
  const NormalLaw own_law_;
  Scorer scorer_;
  Population population_;
  NormalLaw posterior_;  ///< as one law
  Updating updating_;
};

}  // namespace

Updating tune_to_observations(const CheckedJob& job, RareFailures failures) {
  return Tempering(job).tune(failures);
}

}  // namespace spall
