// One CPU thread or one GPU.
#pragma once

#include "host/engine/batch_sizer.h"
#include "host/engine/hardware.h"
#include "host/models/plan.h"

namespace spall {

class Worker {
 public:
  explicit Worker(const SimdTarget& simd) : name_(simd.name), target_(simd.target) {}
  /// This and the next two throw SystemError, with the cause and its remedy, if the GPU cannot be used.
  explicit Worker(const kernel::CudaDeviceInfo& gpu);
  void try_kernel();
  Appetite appetite(const Plan& plan);

  /// Takes batches until the ledger has none. If the device fails, the batch goes back, and the
  /// worker is broken from then on.
  void work(const Plan& plan, uint64_t seed, Ledger& ledger);

  /// The failure time of each path, in steps; infinite if it reports none.
  std::vector<float> failure_steps(const Plan& plan, uint64_t seed, PathRange range);

  const std::string& name() const { return name_; }
  bool is_gpu() const { return target_ == kernel::Target::cuda; }
  /// Why it is broken; empty if it is not.
  const std::string& fault() const { return fault_; }

 private:
  void load(const Plan& plan);
  /// It lasts through the rounds of a run, and the ranges that a rank is sent.
  BatchSizer& sizer_for(const Plan& plan);
  void warn_of_watchdog(const BatchSizer& sizer);
  /// Sets `cells` to the outcome of a range of at most kMaxBatch paths.
  void run(const Plan& plan, uint64_t seed, PathRange range, std::vector<uint64_t>& cells, float* steps);

  const bool* abandoned_ = nullptr;  ///< of the ledger that it is working for
  std::string name_, fault_;
  kernel::Target target_;
  bool has_watchdog_ = false, has_warned_ = false;
  std::shared_ptr<kernel::CudaDevice> device_;
  uint64_t most_that_fit_ = kernel::kMaxBatch;
  std::optional<BatchSizer> sizer_;
  Plan::KernelImage sized_for_;
};

}  // namespace spall
