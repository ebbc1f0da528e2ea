// What this machine offers, whether its back ends agree, and how fast they are.
#pragma once

#include <spall/job.h>
#include <spall/monitor.h>
#include <spall/options.h>
#include <spall/output.h>

namespace spall {

struct Device {
  std::string backend;        ///< cpu or cuda
  std::optional<int> index;   ///< of a GPU, for HardwareChoice::devices
  std::string name, details;  ///< for reading
};

class Devices : public Output {
 public:
  /// The CPU, and then each GPU that spall can use.
  const std::vector<Device>& list() const;
  /// The GPUs on which a kernel failed, each with the cause and its remedy as `details`.
  const std::vector<Device>& unusable() const;
  /// The instruction sets that this build has and this processor runs, the widest first.
  const std::vector<std::string>& simd() const;
  /// The cores that this process may use.
  int threads() const;
  /// Empty if there is one.
  const std::string& why_no_gpu() const;

  struct State;
  explicit Devices(std::shared_ptr<const State> state);
  const State& state() const;
};

/// It tries a kernel on each GPU.
Devices devices();

struct SelftestRequest {
  std::optional<Count> paths =
      {};  ///< for each model and method, or more if too few fail; a few thousand by default
};

struct BackendCheck {
  std::string model, method, backend, device;
  std::uint64_t paths;
  std::optional<std::uint64_t> failures;  ///< none for weighted paths
  bool identical;                         ///< whether its whole tally is that of the scalar back end
};

class Selftest : public Output {
 public:
  bool identical() const;
  const std::vector<BackendCheck>& checks() const;
  /// Why a GPU that is there has no checks, or not all of them.
  const std::vector<std::string>& untested() const;
  /// Whether a GPU that could run a kernel failed during the checks.
  bool device_failed() const;

  struct State;
  explicit Selftest(std::shared_ptr<const State> state);
  const State& state() const;
};

/// Runs each model by each method on every back end that works, with at least 200 failures in each check.
Selftest selftest(const SelftestRequest& request = {}, const Monitor& monitor = {});

struct BenchRequest {
  JobSource job = {};
  std::vector<std::string> settings = {};  ///< KEY=VALUE, which change the job
  std::string method = {};                 ///< the job's by default
  std::optional<Count> paths = {};         ///< for each back end; as many as fit in `seconds` by default
  std::optional<Count> seed = {};          ///< the job's by default
  double seconds = 0.5;                    ///< for each back end
  HardwareChoice hardware = {};            ///< with nothing chosen, every back end in turn
};

struct BackendSpeed {
  std::string backend, device;
  std::uint64_t paths;
  double seconds, paths_per_second;
  double pf;  ///< at the horizon
};

class Bench : public Output {
 public:
  const std::vector<BackendSpeed>& backends() const;

  struct State;
  explicit Bench(std::shared_ptr<const State> state);
  const State& state() const;
};

Bench bench(const BenchRequest& request, const Monitor& monitor = {});

}  // namespace spall
