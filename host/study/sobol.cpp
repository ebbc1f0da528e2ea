// With Y the indicator of failure, p its mean, and Y' that of a life which shares some inputs with it:
//
//   first order = (E[Y Y'] - p^2) / (p (1 - p))   where they share only this input,
//   total       = E[Y (1 - Y')] / (p (1 - p))     where they share all others.
//
// Both need Y' only where Y is 1. Survival has the same indices, and takes the place of failure if it is
// rarer.
#include "host/study/sobol.h"

#include "host/base/call.h"
#include "host/base/text.h"
#include "host/models/pilot/pilot.h"

namespace spall {
namespace {

/// Below this pf the lives are weighted.
constexpr double kLeastPlainPf = 0.03;
constexpr double kWantedIndexError = 0.003;
/// With no count of paths, the work ends here, which takes about ten seconds on one core.
constexpr double kMostSobolEvents = 5e8;
/// With a larger error, or fewer effective lives of the rarer outcome, the indices get a warning.
constexpr double kNotableIndexError = 0.02;
constexpr double kLeastRareLives = 100;

/// Of a term over all lives. It is 0 but for those of the rarer outcome.
struct TermSums {
  double sum = 0, squares = 0, with_weight = 0;

  void add(double term, double weight) {
    sum += term;
    squares += square(term);
    with_weight += term * weight;
  }
};

class PickFreeze {
 public:
  PickFreeze(const Plan& plan, uint64_t seed, Density density, bool counts_survivors)
      : plan_(plan),
        scorer_(plan, seed, false),
        density_(std::move(density)),
        counts_survivors_(counts_survivors),
        first_order_(plan.sources.size()),
        total_(plan.sources.size()) {}

  void add_lives(size_t count) {
    const Lives drawn = scorer_.draw(count, density_, {1, 0});
    std::vector<size_t> places;
    for (size_t life = 0; life < count; ++life) {
      if (is_rare(drawn, life)) places.push_back(life);
    }
    const Lives base = drawn.chosen(places);
    lives_ += static_cast<double>(count);
    for (size_t life = 0; life < base.size(); ++life) weights_.add(base.weights[life], base.weights[life]);

    const Lives unrelated = scorer_.moved(base, redrawing_all(density_));
    for (size_t i = 0; i < plan_.sources.size(); ++i) {
      const Lives sharing_it = sharing(plan_.sources[i], base, unrelated);
      const Lives sharing_the_rest = scorer_.moved(base, redrawing(plan_.sources[i]));
      for (size_t life = 0; life < base.size(); ++life) {
        const double weight = base.weights[life];
        first_order_[i].add(weight * (weight_if_rare(sharing_it, life) - weight_if_rare(unrelated, life)),
                            weight);
        total_[i].add(is_rare(sharing_the_rest, life) ? 0 : weight, weight);
      }
    }
  }

  double events() const { return static_cast<double>(scorer_.lives_run()) * events_per_life(); }
  double events_per_life() const { return plan_.events_per_path + plan_.scores / 4.0; }
  double effective_lives() const { return weights_.sum > 0 ? square(weights_.sum) / weights_.squares : 0; }
  double pf() const { return counts_survivors_ ? 1 - rare() : rare(); }
  double pf_error() const {
    return std::sqrt(std::max(weights_.squares / lives_ - square(rare()), 0.0) / lives_);
  }

  std::vector<SobolIndex> indices() const {
    std::vector<SobolIndex> all;
    for (size_t i = 0; i < plan_.sources.size(); ++i) {
      SobolIndex index;
      std::tie(index.first_order, index.first_order_std_error) = over_variance(first_order_[i]);
      std::tie(index.total, index.total_std_error) = over_variance(total_[i]);
      for (const std::string& key : plan_.sources[i].keys) {
        index.key = key;
        index.correlated_with = plan_.sources[i].keys;
        std::erase(index.correlated_with, key);
        all.push_back(index);
      }
    }
    return all;
  }

 private:
  double rare() const { return weights_.sum / lives_; }
  bool is_rare(const Lives& lives, size_t life) const {
    return (lives.steps[life] <= plan_.end) != counts_survivors_;
  }
  double weight_if_rare(const Lives& lives, size_t life) const {
    return is_rare(lives, life) ? lives.weights[life] : 0;
  }

  Move redrawing_all(Density density) const {
    Move move(plan_.scores, 0, 1);
    move.density = std::move(density);
    move.separation = {1, ~0U};
    return move;
  }

  /// From its own law.
  Move redrawing(const Plan::Source& source) const {
    Move move(plan_.scores, 1, 0);
    for (const kernel::u32 score : source.scores) std::swap(move.keep[score], move.step[score]);
    move.separation = {1, source.stream ? 1U << *source.stream : 0};
    return move;
  }

  /// Plain lives take the rest from `unrelated`, so that the two differ only where this source matters.
  /// Weighted ones draw it from the density without this source, which gives the weight of the rest alone.
  Lives sharing(const Plan::Source& source, const Lives& base, const Lives& unrelated) {
    Move move = redrawing_all(density_);
    move.separation.redrawn = ~redrawing(source).separation.redrawn;
    if (density_.parts.empty()) {
      Lives mixed = unrelated;
      for (const kernel::u32 score : source.scores)
        std::copy_n(base.column(score), base.size(), mixed.column(score));
      std::swap(move.keep, move.step);
      return scorer_.moved(mixed, move);
    }
    for (const kernel::u32 score : source.scores) {
      std::swap(move.keep[score], move.step[score]);
      for (Density::Part& part : move.density.parts)
        std::tie(part.mean[score], part.spread[score]) = std::pair(0.0F, 1.0F);
    }
    return scorer_.moved(base, move);
  }

  /// The mean of the term over p (1 - p), and its error by the delta method.
  std::pair<double, double> over_variance(const TermSums& term) const {
    const double variance = rare() * (1 - rare());
    if (!(variance > 0)) return {kUndefined, kUndefined};
    const double index = term.sum / lives_ / variance;
    const double slope = index * (1 - 2 * rare());
    const double squares = term.squares - 2 * slope * term.with_weight + square(slope) * weights_.squares;
    const double spread =
        std::max(squares / lives_ - square((term.sum - slope * weights_.sum) / lives_), 0.0);
    // A term that was 0 in every life is known only to within one more of them.
    const double grain = term.squares == 0 ? 1 / effective_lives() : 0;
    return {index, std::max(std::sqrt(spread / lives_) / variance, grain)};
  }

  const Plan& plan_;
  Scorer scorer_;
  Density density_;
  bool counts_survivors_;
  double lives_ = 0;
  TermSums weights_;
  std::vector<TermSums> first_order_, total_;
};

double largest_error(const std::vector<SobolIndex>& indices) {
  double largest = 0;
  for (const SobolIndex& index : indices) {
    if (std::isnan(index.total)) return kInfinity;
    largest = std::max({largest, index.first_order_std_error, index.total_std_error});
  }
  return largest;
}

uint64_t run_lives(PickFreeze& study, size_t sources, std::optional<uint64_t> paths) {
  // A round is a small share of the work, and its lives fit in memory.
  constexpr double kRoundsAtLeast = 30;
  constexpr double kMostInARound = 32768;
  const double events_each = study.events_per_life() * static_cast<double>(1 + sources);
  const auto round = static_cast<uint64_t>(std::clamp<double>(kMostSobolEvents / kRoundsAtLeast / events_each,
                                                              kernel::kScoringBlock, kMostInARound));
  uint64_t done = 0;
  for (double share_done = 0; share_done < 1;) {
    const uint64_t count = paths ? std::min(round, *paths - done) : round;
    study.add_lives(count);
    done += count;
    const double by_error = study.effective_lives() < kLeastRareLives
                                ? 0
                                : square(kWantedIndexError / largest_error(study.indices()));
    share_done = paths ? static_cast<double>(done) / static_cast<double>(*paths)
                       : std::max(by_error, study.events() / kMostSobolEvents);
    report_progress(share_done);
  }
  return done;
}

void add_doubts(SobolStudy& study, const PickFreeze& lives, const Tuning& tuning) {
  const char* outcome = study.pf > 0.5 ? "survive" : "fail";
  if (lives.effective_lives() == 0) {
    study.warnings.push_back(message(
        "none of {} lives was seen to {}, so the indices are not known; try another horizon, or more `paths`",
        with_commas(study.paths), outcome));
  } else if (lives.effective_lives() < kLeastRareLives) {
    study.warnings.push_back(
        message("in effect only {:.3g} of {} lives {}, so the indices and their errors cannot be trusted; "
                "give more `paths`",
                lives.effective_lives(), with_commas(study.paths), outcome));
  } else if (const double error = largest_error(study.inputs); error > kNotableIndexError) {
    study.warnings.push_back(
        message("after {} lives the indices have errors of up to {:.2f}; give more `paths`",
                with_commas(study.paths), error));
  }

  if (!tuning.estimates.empty() && study.pf > 0 &&
      tuning.estimates[0].disagrees_with(study.pf, study.std_error)) {
    study.warnings.push_back(
        message("the pilot gives pf = {:.2g} and these lives {:.2g}, so one of them misses a way of failing; "
                "try another `seed`",
                tuning.estimates[0].pf, study.pf));
  }
  if (tuning.peaks && tuning.peaks->unseen(study.paths, study.pf) > 0)
    study.warnings.push_back(tuning.peaks->warning(study.paths, study.pf));
}

}  // namespace

SobolStudy find_sobol_indices(const CheckedJob& job, std::optional<uint64_t> paths) {
  const Model& model = *job.model;
  if (const std::string obstacle = model.obstacle_to_scores(); !obstacle.empty())
    refuse("{}: `sensitivity()` does not apply: {}", job.resolved.name(), obstacle);
  const Plan plan = model.scored_plan();
  if (plan.sources.empty())
    refuse("{}: nothing in it is random, so it has no Sobol indices", job.resolved.name());

  // A few plain lives show which outcome is the rarer, and whether it needs weights. Each step has a seed of
  // its own.
  constexpr size_t kFirstLives = 3 * size_t{kernel::kScoringBlock};
  const size_t failures =
      Scorer(plan, job.seed + 1, false).draw(kFirstLives).within(rank_of_failing_by(plan.end)).size();
  const double rough_pf = static_cast<double>(failures) / kFirstLives;
  Tuning tuning;
  if (rough_pf < kLeastPlainPf && plan.scores > 0) {
    tuning = run_pilot(plan, job.seed + 2, PilotScope::horizon).tuning();
    tuning.peaks = model.unweighted_peaks(job.seed);
  }

  PickFreeze lives(plan, job.seed, tuning.density, rough_pf > 0.5);
  SobolStudy study;
  study.paths = run_lives(lives, plan.sources.size(), paths);
  study.weighted = !tuning.density.parts.empty();
  study.pf = lives.pf();
  study.std_error = lives.pf_error();
  study.inputs = lives.indices();
  if (lives.effective_lives() > 0)
    std::stable_sort(study.inputs.begin(), study.inputs.end(),
                     [](const SobolIndex& a, const SobolIndex& b) { return a.total > b.total; });

  add_doubts(study, lives, tuning);
  study.remarks = {
      "An index is a share of the variance of failing by the horizon. The first order is what knowing that "
      "input alone "
      "would remove, and the total what would remain with all others known."};
  if (std::min(study.pf, 1 - study.pf) < kLeastPlainPf)
    study.remarks.emplace_back(
        "A rare outcome needs several inputs to be extreme at once, so first-order indices are small: rank "
        "by the total.");
  for (const Plan::Source& source : plan.sources) {
    if (source.keys.size() > 1)
      study.remarks.push_back(
          fmt::format("These are correlated, so they count as one input, and each shows the indices of all "
                      "of them together: {}.",
                      join(source.keys)));
  }
  return study;
}

}  // namespace spall
