// A simulation as it is stored and shown: its tally, and all that follows from it.
#pragma once

#include "host/engine/ledger.h"
#include "host/models/sampling.h"

namespace spall {

/// Weights are squared in single precision, so a smaller pf is lost.
constexpr double kLeastResolved = 1e-30;
/// Weighted paths with fewer effective failures than this have no trustworthy error.
constexpr double kLeastEffectiveFailures = 30;

bool has_enough_effective_failures(double pf, double std_error);

struct SimulatedCurve {
  Values time, pf, std_error;
  Values lower, upper;  ///< 95 %
  Values beta;
  std::vector<uint64_t> failures;  ///< cumulative; empty for a weighted method
  Bounded start = {};              ///< pf at time 0
  CurveKind kind = CurveKind::first_passage;
  /// Only with observations: the standard error of the chance of failing in each step, given survival until
  /// it.
  Values step_error = {};
};

/// The first paths that were counted.
struct Samples {
  uint64_t first_path = 0;
  Values failure_times;  ///< infinite where none was seen
  bool whole = false;    ///< whether failures past the horizon are seen too
  /// In each, path after path, the values at time 0 and at each time of the curve.
  std::vector<Series> trajectories;
};

/// Why a simulation ended.
enum class Stop { paths, target_cov, max_seconds, interrupt, device_failure, checkpoint, missing_shards };
inline const Names kStopNames{"paths",          "target-cov", "max-seconds",   "interrupt",
                              "device-failure", "checkpoint", "missing-shards"};

struct Simulation {
  // What is asked for, beside the job.
  Shard shard;
  double target_cov = 0;  ///< 0 for none
  uint64_t failure_time_samples = 10'000;
  uint64_t trajectory_samples = 50;

  // What was done.
  std::string method, backend, device;
  std::optional<Tuning> tuning;  ///< of importance sampling; formats 1 and 2 lack it
  uint64_t seed = 0;
  int sampling_scheme = 0;
  Tally tally;
  uint64_t paths_without_start = 0;  ///< of format 1, which counted failures at time 0 in the first step
  double seconds = 0;
  Stop stop = Stop::checkpoint;

  // What follows.
  SimulatedCurve curve;
  std::vector<Series> series;
  Details details;
  Samples samples;

  uint64_t paths() const { return tally.paths.size(); }
  bool complete() const { return stop == Stop::paths || stop == Stop::target_cov; }
};

/// What the first step shows of pf at time 0.
Bounded start_within(const SimulatedCurve& curve);

/// What the paths that it has were drawn by.
Sampling stored_sampling(const Simulation& simulation, const CheckedJob& job);

/// Notes an older scheme than the plan's, and refuses a newer one. `name` begins the sentence.
void check_sampling_scheme(const Simulation& stored, const Plan& plan, const std::string& name);

/// Gives a tally of format 1 its cells for time 0. Returns whether the tally then fits the plan.
bool fit_tally_to(Simulation& simulation, const Plan& plan);

/// All but its start and its kind.
SimulatedCurve make_curve(const Plan& plan, const Values& times, const Tally& tally);

/// Derives the curve, series, details and samples from the tally.
void summarise(Simulation& simulation, const CheckedJob& job, const Plan& plan);

}  // namespace spall
