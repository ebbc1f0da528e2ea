// A failure curve from an analytic method.
#pragma once

#include "host/base/table.h"
#include "host/models/series.h"

namespace spall {

/// What a model reports beside its curve.
struct Details {
  Json facts = Json::object();  ///< single figures, by name
  std::vector<Table> tables = {};
  Names remarks = {};   ///< sentences on how to read the result
  Names warnings = {};  ///< reasons to doubt it, which are given again whenever it is shown
};

/// The names of the details of a result with observations that later conclusions read.
constexpr const char* kLastObservationFact = "last_observation_time";
constexpr const char* kSurvivedFact = "survived_until";
constexpr const char* kUntrustedFact = "too_few_effective_samples";
constexpr const char* kInputsTable = "inputs";
constexpr const char* kReadingsTable = "readings";
/// And those of its series.
constexpr const char* kPriorSeries = "prior_pf";
constexpr const char* kPriorErrorSeries = "prior_std_error";
/// Those of a method that counts the evaluations of its margin.
constexpr const char* kEvaluationsFact = "evaluations";
constexpr const char* kSettledFact = "settled";

/// What a curve's pf is the chance of.
enum class CurveKind {
  first_passage,           ///< having failed by then
  first_passage_at_steps,  ///< the same, but a failure that comes and goes between two steps is missed
  point_in_time,           ///< being in failure then, which is less if a margin can recover
};
inline const Names kCurveKindNames{"first-passage", "first-passage-at-steps", "point-in-time"};

/// For the remarks of a curve of that last kind.
inline const char* const kPointInTime =
    "These are point-in-time figures: the chance that the margin is negative at that time.";

/// A figure, and the bounds within which it is known to lie.
struct Bounded {
  double value = kUndefined, lower = kUndefined, upper = kUndefined;
};

struct Solution {
  Solution() = default;
  /// Clamps pf to [0, 1] and derives the reliability index. No `errors` means 0.
  Solution(Values times, Values probabilities, Values errors = {});

  std::string method;
  Values time, pf, beta;
  /// The estimated numerical error of each pf; not that of the method's assumptions. It is undefined where
  /// the method has no estimate, and infinite where the figure cannot be trusted.
  Values error;
  double start = 0;  ///< pf at time 0
  CurveKind kind = CurveKind::first_passage;
  bool approximate = false;      ///< whether those assumptions leave an error, which is not known
  std::string estimates = "pf";  ///< the simulated series that this curve stands for
  uint64_t fitted_samples = 0;   ///< the size of the random sample behind the curve, if any
  Details details;
  Values prior = {};  ///< with observations, pf before them
  std::vector<Series> series = {};

  /// For an approximation that has no estimate of its error either. `remark` says what it assumes.
  void mark_approximate(const std::string& remark);

  bool is_of_surrogate() const { return details.facts.contains(kSettledFact); }
  /// Its error is then no bound.
  bool is_unsettled() const { return details.facts.value(kSettledFact, Json()) == Json(false); }

  /// The largest error over pf; undefined if any is.
  double relative_error() const;
  /// Whether every error is below that share of its pf, or below 1e-14.
  bool is_within(double share) const;
};

/// -Phi^-1(pf).
double reliability_index(double pf);

/// Calls `solve` with all `times` if they are few. Otherwise it gets about a hundred of them, dense
/// at the start, and the rest are interpolated, which is added to the error. They are dense again after each
/// of the rising `kinks`.
Solution solve_on_few_times(const Values& times, const std::function<Solution(const Values&)>& solve,
                            const Values& kinks = {});

}  // namespace spall
