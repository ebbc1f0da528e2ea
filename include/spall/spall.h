// The library: load a job, simulate, solve, verify, fit, and read results. docs/library.md shows it.
#pragma once

#include <spall/error.h>
#include <spall/messages.h>

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace spall {

std::string version();

/// A job that has been checked. `settings` are KEY=VALUE, as for --set.
class Job {
 public:
  static Job load(const std::filesystem::path& file, const std::vector<std::string>& settings = {});
  static Job parse(const std::string& toml, const std::vector<std::string>& settings = {});

  /// With every default written out.
  std::string toml() const;

 private:
  friend struct Access;
  Job() = default;
  std::shared_ptr<const struct CheckedJob> checked_;
};

/// A failure curve. The arrays that its method does not give are empty.
struct Curve {
  std::string method;
  std::vector<double> time, pf, beta;
  std::vector<double> std_error, lower, upper;  ///< of a simulation; the interval is of 95 %
  std::vector<std::uint64_t> failures;          ///< cumulative, for an unweighted simulation
  std::uint64_t paths = 0;
  std::optional<double> service_life;  ///< where pf reaches the job's target, if it does
};

/// A simulation or a solution, as a results file holds it.
class Results {
 public:
  static Results read(const std::filesystem::path& file);
  /// Whole or not at all. It keeps a result that it replaces, and refuses to replace anything else.
  void write(const std::filesystem::path& file) const;

  /// One, or for a sweep one for each case that has been run.
  std::vector<Curve> curves() const;
  Curve curve() const { return curves().at(0); }
  Job job() const;
  bool complete() const;

 private:
  friend struct Access;
  Results() = default;
  std::shared_ptr<const struct ResultFile> file_;
};

/// The paths, the seed and the method are keys of the job.
struct SimulateOptions {
  std::string backend = "auto";  ///< auto, cpu or cuda
  int threads = 0;               ///< 0 for one on each core
  double target_cov = 0;         ///< stop once the last pf is this precise; 0 to run every path
  double max_seconds = 0;        ///< 0 for no limit
};

Results simulate(const Job& job, const SimulateOptions& options = {});

/// With no method, the model's most accurate.
Results solve(const Job& job, const std::string& method = "");

struct Verdict {
  bool consistent = false;
  double max_relative_error = 0;
  std::string summary;
};

/// A single simulation against an analytic method, at a false-alarm rate of 1 in 1,000.
Verdict verify(const Results& simulation, const std::string& method = "");

struct Estimates {
  std::map<std::string, double> parameters, std_errors;  ///< by job key; a list's entries end in .0, .1, ...
  double log_likelihood = 0, aic = 0;
  bool converged = false;
  std::vector<std::string> warnings;
};

/// As `spall fit KIND DATA` with no options.
Estimates fit(const std::string& kind, const std::filesystem::path& data);

}  // namespace spall
