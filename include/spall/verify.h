// A simulation against analytic or given curves. docs/methods.md gives the test.
#pragma once

#include <spall/monitor.h>
#include <spall/options.h>
#include <spall/results.h>

namespace spall {

struct VerifyRequest {
  ResultsSource results = {};            ///< a simulated run or sweep
  std::vector<std::string> method = {};  ///< analytic; with neither these nor curves, the most accurate
  std::vector<DataSource> against = {};  ///< curves with the columns time and pf
  TableOptions table = {};               ///< how to read those
  std::optional<double> tolerance = {};  ///< relative error allowed to a curve; its own estimate by default
  bool store = false;                    ///< add the analytic curves to the file, which `results` must name
  SolverChoice solver = {};              ///< for the method "phase-type"
  std::optional<Count> threads = {};     ///< one for each core by default
};

struct ComparedPoint {
  double time, simulated, reference;
  double difference;      ///< the reference less the simulation
  double relative_error;  ///< that over the simulation, or over the reference where no path has failed
  double allowed;         ///< the largest difference that chance and the reference's own error explain
  bool consistent;
};

/// Of one simulated curve with one other.
struct Comparison {
  std::string method = {};      ///< or the name of a given curve
  std::size_t case_number = 0;  ///< in a sweep, from 1
  bool consistent = true;
  /// Of the reference against the simulation, over the times with 100 failures or more, if any.
  double max_relative_error = 0;
  double tolerance = 0;   ///< relative: the largest allowance for the reference's own error
  double worst_time = 0;  ///< where the difference is largest against what chance allows
  std::size_t rejected_times = 0;
  std::vector<ComparedPoint> points = {};
  std::string summary = {};  ///< one sentence
};

class Verification : public Output {
 public:
  /// Whether every comparison is. A correct curve is rejected at most once in 1,000 runs.
  bool consistent() const;
  std::vector<Comparison> comparisons() const;

  struct State;
  explicit Verification(std::shared_ptr<const State> state);
  const State& state() const;
};

Verification verify(const VerifyRequest& request, const Monitor& monitor = {});

// The short form.

struct Verdict {
  bool consistent = false;
  double max_relative_error = 0;
  std::string summary;
};

/// A single simulation against an analytic method, at a false-alarm rate of 1 in 1,000.
Verdict verify(const Results& simulation, const std::string& method = "");

}  // namespace spall
