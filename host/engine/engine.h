// The workers of this process, and of other ranks if there are any.
#pragma once

#include "host/engine/cluster.h"
#include "host/engine/worker.h"

namespace spall {

class Engine {
 public:
  /// Throws SystemError if the hardware asked for is missing.
  explicit Engine(Hardware hardware, Cluster* cluster = nullptr);

  /// Call before running a job's plan, so that other ranks can build theirs.
  void announce(const CheckedJob& job, const Sampling& sampling);

  /// Runs until the ledger is empty or closed, calling `tick` every few milliseconds meanwhile.
  /// Throws SystemError if no worker is left; the ledger then holds what was finished.
  void run(const Plan& plan, uint64_t seed, Ledger& ledger, const std::function<void()>& tick = {});
  /// All of the range, unless the current Call is stopped, which throws.
  Tally run(const Plan& plan, uint64_t seed, PathRange range);

  /// Of all its workers together, which see to any watchdog themselves.
  Appetite appetite(const Plan& plan);

  /// cpu, cuda, or mixed where ranks differ.
  std::string backend() const;
  std::string device() const;
  /// Why `auto` has no GPU; empty if it has, or was not asked.
  const std::string& why_no_gpu() const { return why_no_gpu_; }

 private:
  void use_gpus();
  void use_cpu();
  std::string own_backend() const { return on_gpu_ ? "cuda" : "cpu"; }
  bool may_fall_back() const { return on_gpu_ && hardware_.backend == "auto"; }
  /// Returns whether other ranks still hold batches, as they may when this one has lost its last GPU.
  bool work_until_idle(const Plan& plan, uint64_t seed, Ledger& ledger, const std::function<void()>& tick);
  void drop_broken_workers();

  Hardware hardware_;
  Cluster* cluster_;
  std::vector<Worker> workers_;
  bool on_gpu_ = false;
  std::string why_no_gpu_, last_fault_;
  Names lost_;  ///< the workers that failed
};

}  // namespace spall
