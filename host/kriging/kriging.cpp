#include "host/kriging/kriging.h"

#include "host/base/parallel.h"
#include "host/base/text.h"
#include "host/kriging/learning.h"

namespace spall {
namespace kriging {
namespace {

constexpr uint64_t kUsualEvaluations = 300;
/// The work of training grows as their cube.
constexpr uint64_t kMostEvaluations = 1000;
/// Of the yardstick, for a curve that has settled.
constexpr double kLargestSampleError = 0.05;

/// By time 0 and each step.
struct Estimate {
  Values pf, sample_error, surrogate_error;
};

/// With too few failures for an error of its own, a time still holds no more than a later one does, nor than
/// a few of the heaviest lives would.
void allow_for_few_failures(const Values& variances, size_t samples, Estimate& estimate) {
  constexpr double kFewFailures = 30;
  const double unseen = 7 * Mixture::kLargestWeight / static_cast<double>(samples);
  double later = 1;
  for (size_t step = estimate.pf.size(); step-- > 0;) {
    const double pf = estimate.pf[step];
    double& error = estimate.sample_error[step];
    if (square(pf) > kFewFailures * variances[step]) {
      later = pf + error;
    } else {
      error = std::max(error, std::min(unseen, later - pf));
    }
  }
}

/// From independent samples, whose scatter gives the error, until that is small.
Estimate sample_curve(const Learnt& learnt, const Goal& goal, Chance& chance) {
  constexpr size_t kSamplesAtOnce = 16;
  constexpr size_t kMostSamples = 64;
  constexpr double kStandardErrors = 4;
  constexpr double kSmallError = 0.01;
  const auto steps = std::ssize(learnt.surrogate.space().steps());
  Matrix curves(steps, 0);
  Matrix squares(steps, 0);
  while (true) {
    const Index done = curves.cols();
    const Index count = done + static_cast<Index>(kSamplesAtOnce);
    curves.conservativeResize(steps, count);
    squares.conservativeResize(steps, count);
    const uint64_t shift = chance.bits();
    parallel_for(kSamplesAtOnce, [&](size_t i) {
      const SampledCurve one = sampled_curve(learnt.surrogate, learnt.mixture.draw(shift + i));
      curves.col(done + static_cast<Index>(i)) = to_vector(one.pf);
      squares.col(done + static_cast<Index>(i)) = to_vector(one.squares);
    });

    const auto samples = static_cast<double>(count);
    const Vector pf = curves.rowwise().mean();
    const Vector errors =
        kStandardErrors * (curves.colwise() - pf).rowwise().norm() / std::sqrt(samples * (samples - 1));
    Estimate estimate{to_values(pf), to_values(errors), {}};
    const bool is_precise =
        (errors.array() <= kSmallError * to_vector(yardsticks(estimate.pf, goal.target_pf)).array()).all();
    if (!is_precise && count < static_cast<Index>(kMostSamples)) continue;
    allow_for_few_failures(to_values(squares.rowwise().mean() / samples), count, estimate);
    return estimate;
  }
}

Values band_of(const Learnt& learnt, Chance& chance) {
  constexpr int kSurveys = 4;
  const auto steps = std::ssize(learnt.surrogate.space().steps());
  Vector above = Vector::Zero(steps);
  Vector below = Vector::Zero(steps);
  for (int i = 0; i < kSurveys; ++i) {
    const Survey survey(learnt.surrogate, learnt.mixture.draw(chance.bits()), learnt.caution);
    above += to_vector(survey.upper) - to_vector(survey.pf);
    below += to_vector(survey.pf) - to_vector(survey.lower);
  }
  return to_values(above.cwiseMax(below) / kSurveys);
}

/// No evaluation is spent on the times at which pf is under its yardstick, so the band is untried there.
/// Nor does it cover the lines between the nodes.
void allow_for_what_the_band_omits(const Goal& goal, Estimate& estimate) {
  constexpr double kUntriedError = 0.01;
  constexpr double kErrorOfNodes = 0.003;
  const Values yardstick = yardsticks(estimate.pf, goal.target_pf);
  for (size_t step = 0; step < yardstick.size(); ++step) {
    const double least = estimate.pf[step] < yardstick[step] ? kUntriedError : kErrorOfNodes;
    estimate.surrogate_error[step] = std::max(estimate.surrogate_error[step], least * yardstick[step]);
  }
}

/// A curve that has not settled may be off by as much as it has lately moved.
void allow_for_movement(const Learnt& learnt, Estimate& estimate) {
  for (const Values& curve : learnt.last_curves) {
    for (size_t step = 0; step < curve.size(); ++step) {
      double& error = estimate.surrogate_error[step];
      error = std::max(error, std::abs(curve[step] - estimate.pf[step]));
    }
  }
}

/// Why the curve has not settled; empty if it has. `sample_error` is the largest, over its yardstick.
std::string reason_of(const Learnt& learnt, const Evaluated& evaluated, bool is_known, double sample_error) {
  const std::string count = counted(evaluated.size(), "evaluation");
  if (!is_known && learnt.ending != Ending::out_of_evaluations) {
    return fmt::format(
        "none of its {} failed, so pf is not known: it may be tiny, or the margin may not fall as failure "
        "nears",
        count);
  }
  if (learnt.ending == Ending::out_of_evaluations) {
    return message("it stopped at {}, and {}; {}", count,
                   is_known ? "pf may be off by more than its error" : "none failed, so pf is not known",
                   static_cast<uint64_t>(evaluated.size()) < kMostEvaluations
                       ? message("raise `max_evaluations`")
                       : "the margin is too rough for it, or has too many inputs");
  }
  if (learnt.ending != Ending::settled)
    return fmt::format("after {} it finds none that would lessen its error", count);
  if (sample_error <= kLargestSampleError) return "";
  return fmt::format("its sample holds too few of the failures, which leaves an error of up to {:.0f} %",
                     100 * sample_error);
}

Solution solution_of(const Estimate& estimate, const TimeGrid& grid, bool is_known) {
  const auto from_first_step = [](const Values& values) { return Values(values.begin() + 1, values.end()); };
  const Vector errors = to_vector(estimate.sample_error) + to_vector(estimate.surrogate_error);
  Solution solution(grid.times(), from_first_step(estimate.pf),
                    from_first_step(to_values(errors.cwiseMin(1))));
  if (!is_known) std::ranges::fill(solution.error, kInfinity);
  solution.start = is_known ? std::min(estimate.pf[0], 1.0) : kUndefined;
  solution.approximate = true;
  solution.series = {{{"surrogate_error", "1", "the part of the error that is the surrogate's"},
                      from_first_step(estimate.surrogate_error)},
                     {{"sample_error", "1", "the part of the error that is the sample's"},
                      from_first_step(estimate.sample_error)}};
  if (!is_known) return solution;
  solution.details.remarks.emplace_back(
      "The error covers the surrogate and the sample. It cannot cover a way of failing that no evaluation "
      "came near, as one margin within a min can hide another.");
  return solution;
}

}  // namespace
}  // namespace kriging

Solution solve_kriging(const CheckedJob& job, const MarginInTime& margin,
                       std::optional<uint64_t> most_evaluations) {
  using namespace kriging;
  if (most_evaluations > kMostEvaluations)
    refuse("`max_evaluations`: 'kriging' takes at most {}, got {}", kMostEvaluations,
           most_evaluations.value_or(0));
  const RandomInputs& inputs = job.model->inputs();
  const Space space(inputs, job.grid(), margin);
  Names undefined;
  const auto margin_at = [&](const Site& site) {
    const Values values = space.values_at(site);
    const double time = space.time_at(site);
    const double value = margin.margin(values, time);
    if (std::isnan(value))
      undefined.push_back(point_text(inputs, values, space.has_time() ? std::optional(time) : std::nullopt));
    return value;
  };

  const Goal goal{static_cast<Index>(most_evaluations.value_or(kUsualEvaluations)),
                  job.target ? std::optional(job.target->pf) : std::nullopt};
  Chance chance(job.seed);
  Evaluated evaluated;
  const Learnt learnt = learn(space, margin_at, goal, evaluated, chance);
  Estimate estimate = sample_curve(learnt, goal, chance);
  estimate.surrogate_error = band_of(learnt, chance);
  allow_for_what_the_band_omits(goal, estimate);
  if (learnt.ending != Ending::settled) allow_for_movement(learnt, estimate);

  const bool is_known =
      evaluated.any_fails() || (learnt.ending == Ending::out_of_evaluations && estimate.pf.back() > 0);
  Solution solution = solution_of(estimate, job.grid(), is_known);
  if (space.is_checked_at_steps()) solution.kind = CurveKind::first_passage_at_steps;
  const Vector sample_errors =
      to_vector(estimate.sample_error).cwiseQuotient(to_vector(yardsticks(estimate.pf, goal.target_pf)));
  const std::string reason =
      reason_of(learnt, evaluated, is_known, sample_errors.tail(job.grid().points()).maxCoeff());
  solution.details.facts = {{kEvaluationsFact, evaluated.size()}, {kSettledFact, reason.empty()}};
  if (const double least = yardsticks(estimate.pf, goal.target_pf)[0];
      solution.pf[0] < least && reason.empty()) {
    solution.details.remarks.push_back(fmt::format(
        "Figures under {:.2g} are rough. To sharpen them, give the job a lower target or a shorter horizon.",
        least));
  }
  if (!reason.empty()) solution.details.warnings.push_back("'kriging' has not settled: " + reason);
  if (!undefined.empty()) {
    solution.details.warnings.push_back(
        fmt::format("the margin is not a number (NaN) in {}, and counts as failed there; the first is at {}",
                    counted(undefined.size(), "evaluation"), undefined[0]));
  }
  return solution;
}

}  // namespace spall
