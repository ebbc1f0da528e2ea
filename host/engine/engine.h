// The workers of this process, and of other ranks if there are any.
#pragma once

#include "host/engine/worker.h"
#include "host/models/job.h"

namespace spall {

/// Other processes that take paths from a ledger. spall-mpi provides one.
class Cluster {
 public:
  virtual ~Cluster() = default;
  virtual int ranks() const = 0;
  /// Fills in this process's place on its machine.
  virtual void place(Hardware& hardware) const = 0;
  /// The job that later batches belong to.
  virtual void announce(const CheckedJob& job, const Hardware& hardware) = 0;
  /// Collects finished batches and hands out new ones, without waiting. Returns whether any are out.
  virtual bool serve(Ledger& ledger) = 0;
};

class Engine {
 public:
  /// Throws SystemError if the hardware asked for is missing.
  explicit Engine(Hardware hardware, Cluster* cluster = nullptr);

  /// Call before running a job's plan, so that other ranks can build theirs.
  void announce(const CheckedJob& job);

  /// Runs until the ledger is empty or closed, calling `tick` every few milliseconds meanwhile.
  /// Throws SystemError if no worker is left; the ledger then holds what was finished.
  void run(const Plan& plan, uint64_t seed, Ledger& ledger, const std::function<void()>& tick = {});
  Tally run(const Plan& plan, uint64_t seed, PathRange range);

  std::string backend() const { return on_gpu_ ? "cuda" : "cpu"; }
  std::string device() const;
  /// Why `auto` took no GPU; empty if it did, or was not asked.
  const std::string& why_no_gpu() const { return why_no_gpu_; }
  Worker& first_worker() { return workers_.front(); }

 private:
  void use_gpus();
  void use_cpu();
  void work_until_idle(const Plan& plan, uint64_t seed, Ledger& ledger, const std::function<void()>& tick);

  Hardware hardware_;
  Cluster* cluster_;
  std::vector<Worker> workers_;
  bool on_gpu_ = false;
  std::string device_, why_no_gpu_;
};

}  // namespace spall
