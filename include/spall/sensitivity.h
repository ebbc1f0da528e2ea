// Which random inputs decide failure: Sobol indices. docs/studies.md explains them.
#pragma once

#include <spall/job.h>
#include <spall/monitor.h>
#include <spall/options.h>
#include <spall/output.h>

namespace spall {

struct SensitivityRequest {
  JobSource job = {};
  std::vector<std::string> settings = {};  ///< KEY=VALUE, which change the job
  std::optional<Count> paths = {};  ///< lives, before inputs are drawn again; what the errors need by default
  std::optional<Count> seed = {};   ///< the job's by default
  std::optional<Count> threads = {};  ///< one for each core by default
  std::filesystem::path plot = {};    ///< draw the indices, as .svg or .html
  bool force = false;                 ///< replace a file that spall did not write
};

/// Shares of the variance of failing by the horizon. They are NaN if no life failed, or none survived.
struct SobolIndex {
  std::string key = {};  ///< of a random input or a process
  double first_order = 0, first_order_std_error = 0;
  double total = 0, total_std_error = 0;
  /// These and the key count as one input, and the indices are of all together.
  std::vector<std::string> correlated_with = {};
};

class SobolIndices : public Output {
 public:
  /// The largest total first.
  const std::vector<SobolIndex>& inputs() const;
  /// At the horizon.
  double pf() const;

  struct State;
  explicit SobolIndices(std::shared_ptr<const State> state);
  const State& state() const;
};

/// Runs on the CPU.
SobolIndices sensitivity(const SensitivityRequest& request, const Monitor& monitor = {});

}  // namespace spall
