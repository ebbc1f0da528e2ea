// Many variants of one job: sweep and design. docs/studies.md explains them.
#pragma once

#include <spall/monitor.h>
#include <spall/options.h>
#include <spall/results.h>

namespace spall {

struct SweepRequest {
  JobSource job = {};
  std::vector<std::string> settings = {};  ///< KEY=VALUE, which change the job
  CaseChoice cases = {};                   ///< what to vary
  std::string method = {};                 ///< of simulation or analytic; the job's simulation by default
  std::optional<Count> paths = {};         ///< for each case; the job's by default
  std::optional<Count> seed = {};          ///< of every case; the job's by default
  std::optional<double> target_cov = {};   ///< for each case, as in RunRequest
  std::optional<double> max_seconds = {};  ///< stop after this long, and keep what is done
  double checkpoint = 60;                  ///< save this often, in seconds; 0 for never
  HardwareChoice hardware = {};            ///< where to simulate
  SolverChoice solver = {};                ///< for the method "phase-type"
  std::filesystem::path output = {};       ///< where to save; nowhere by default
  bool force = false;                      ///< replace a file that spall did not write
  std::optional<DataSource> observations =
      {};  ///< a table whose rows are added to the job's; without cases, read by `cases.table`
};

/// Checks every case, and then runs them all.
Results sweep(const SweepRequest& request, const Monitor& monitor = {});

struct Bracket {
  double low = 0;
  double high = 0;
};

struct DesignRequest {
  JobSource job = {};                      ///< it needs a target
  std::vector<std::string> settings = {};  ///< KEY=VALUE, which change the job
  std::string key = {};                    ///< whose value is wanted
  Bracket between = {};                    ///< where to look for it
  /// Of simulation or analytic. By default exact, if that reaches the horizon and neither the paths nor the
  /// seed are given; else the simulation that the target needs.
  std::string method = {};
  CaseChoice cases = {};            ///< answer for each of these
  std::optional<Count> paths = {};  ///< for each value that is tried; what the target needs by default
  std::optional<Count> seed = {};   ///< the job's by default
  HardwareChoice hardware = {};     ///< where to simulate
  SolverChoice solver = {};         ///< for the method "phase-type"
  std::filesystem::path plot = {};  ///< draw the value against the last varied key, as .svg or .html
  bool force = false;               ///< replace a file that spall did not write
  std::optional<DataSource> observations =
      {};  ///< a table whose rows are added to the job's; without cases, read by `cases.table`
};

struct DesignAnswer {
  static constexpr double kNone = std::numeric_limits<double>::quiet_NaN();

  double value = kNone;
  /// When simulated, the values at which the ends of the 95 % interval of pf meet the target.
  double lower = kNone, upper = kNone, std_error = kNone;
  double pf = kNone;           ///< at the value, at its worst time
  std::string safe_side = {};  ///< "above" or "below" the value
  std::string problem = {};    ///< why there is no value

  /// Whether that has been checked, within the interval or the numerical error. False means not confirmed.
  bool target_met = false;
  std::string doubt = {};     ///< why it is not
  double annual_pf = kNone;   ///< at the value, at its worst time
  double worst_time = kNone;  ///< of the figure that the target is on
  std::string method = {};    ///< that was used for this case
  std::uint64_t paths = 0;    ///< for each value, if it was simulated
};

struct DesignedCase {
  CaseValues values;
  DesignAnswer answer;
};

/// The spread of the value over the rows of a table of cases, for one setting of the varied keys.
struct DesignBand {
  CaseValues values;
  double p05, median, p95;  ///< infinite where that lies beyond the bracket
  std::size_t cases;
};

class Design : public Output {
 public:
  std::string key() const;
  /// The one that was used for the first case.
  std::string method() const;
  /// Of a design with no cases; else of the first.
  DesignAnswer answer() const;
  double value() const { return answer().value; }
  std::vector<DesignedCase> cases() const;
  /// Empty without a table of cases.
  std::vector<DesignBand> band() const;
  /// The same design, with the annual figures in its text and CSV too.
  Design showing_annual() const;

  struct State;
  explicit Design(std::shared_ptr<const State> state);
  const State& state() const;
};

/// Finds the value of a key at which the job just meets its target at its worst time. A bracket with no
/// solution is an InputError, or among several cases a warning.
Design design(const DesignRequest& request, const Monitor& monitor = {});

}  // namespace spall
