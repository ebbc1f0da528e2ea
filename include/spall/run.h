// The failure curve of one job: run, solve, resume and merge.
#pragma once

#include <spall/margin.h>
#include <spall/monitor.h>
#include <spall/options.h>
#include <spall/results.h>

namespace spall {

/// Part `index` of `count`, from 0.
struct ShardChoice {
  Count index = 0;
  Count count = 1;
};

struct RunRequest {
  JobSource job = {};
  std::vector<std::string> settings = {};  ///< KEY=VALUE, which change the job
  std::string method = {};                 ///< direct, screened, importance or auto; the job's by default
  std::optional<Count> paths = {};         ///< the job's by default
  std::optional<Count> seed = {};          ///< the job's by default
  /// Stop once the last pf has this coefficient of variation. Unless the paths are given, here or in a
  /// setting of the request or the job, the run may then go on to 1e9.
  std::optional<double> target_cov = {};
  std::optional<double> max_seconds = {};       ///< stop after this long, and keep what is done
  double checkpoint = 60;                       ///< save this often, in seconds; 0 for never
  HardwareChoice hardware = {};                 ///< where to simulate
  ShardChoice shard = {};                       ///< run only this part of the paths, for merge
  std::filesystem::path output = {};            ///< where to save; nowhere by default
  bool force = false;                           ///< replace a file that spall did not write
  Count trajectories = 50;                      ///< paths whose trajectories are kept
  std::filesystem::path trajectories_csv = {};  ///< write those as a table that the fits read
  std::optional<DataSource> observations = {};  ///< a table whose rows are added to the job's observations
  TableOptions table = {};                      ///< how to read it
};

/// Simulates a job.
Results run(const RunRequest& request, const Monitor& monitor = {});

struct SolveRequest {
  JobSource job = {};
  std::vector<std::string> settings = {};       ///< KEY=VALUE, which change the job
  std::string method = {};                      ///< the model's most accurate by default
  SolverChoice solver = {};                     ///< for the methods "phase-type" and "kriging"
  std::optional<Count> seed = {};               ///< of their samples; the job's by default
  std::optional<Count> threads = {};            ///< one for each core by default
  std::filesystem::path output = {};            ///< where to save; nowhere by default
  bool force = false;                           ///< replace a file that spall did not write
  std::optional<DataSource> observations = {};  ///< a table whose rows are added to the job's observations
  TableOptions table = {};                      ///< how to read it
  MarginFunction margin = {};                   ///< for a job of the model "function"
  /// Keeps each value of `margin`, as CSV. Those that are there already are not computed again.
  std::filesystem::path evaluations_file = {};
};

/// Solves a job analytically.
Results solve(const SolveRequest& request, const Monitor& monitor = {});

struct ResumeRequest {
  ResultsSource results = {};              ///< a run or a sweep
  std::optional<Count> paths = {};         ///< extend it to this many in all
  std::optional<double> max_seconds = {};  ///< stop after this long, and keep what is done
  double checkpoint = 60;                  ///< save this often, in seconds; 0 for never
  HardwareChoice hardware = {};            ///< where to simulate
  std::filesystem::path output = {};       ///< where to save; by default the file that `results` names
  bool force = false;                      ///< replace a file that spall did not write
};

/// Finishes a run or a sweep that was stopped, or extends one. The counts are those of an unbroken run.
Results resume(const ResumeRequest& request, const Monitor& monitor = {});

struct MergeRequest {
  std::vector<ResultsSource> shards = {};  ///< of one job, in any order
  std::filesystem::path output = {};       ///< where to save; nowhere by default
  bool force = false;                      ///< replace a file that spall did not write
};

/// Joins shards. Missing ones are named in a warning, and leave a result that resume finishes.
Results merge(const MergeRequest& request, const Monitor& monitor = {});

// Short forms, for a job as it stands.

/// The paths, the seed and the method are keys of the job.
struct SimulateOptions {
  std::string backend = "auto";  ///< auto, cpu or cuda
  int threads = 0;               ///< 0 for one on each core
  double target_cov = 0;         ///< stop once the last pf is this precise; 0 to run all the job's paths
  double max_seconds = 0;        ///< 0 for no limit
};

/// These two send the result's warnings to the log as well.
Results simulate(const Job& job, const SimulateOptions& options = {});
/// With no method, the model's most accurate.
Results solve(const Job& job, const std::string& method = "");

}  // namespace spall
