// One CPU thread or one GPU.
#pragma once

#include "host/engine/hardware.h"
#include "host/engine/ledger.h"
#include "host/models/plan.h"

namespace spall {

class Worker {
 public:
  explicit Worker(const SimdTarget& simd) : name_(simd.name), target_(simd.target) {}
  explicit Worker(const kernel::CudaDeviceInfo& gpu);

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
  /// Sets `cells` to the outcome of a range of at most kMaxBatch paths.
  void run(const Plan& plan, uint64_t seed, PathRange range, std::vector<uint64_t>& cells, float* steps);

  const bool* abandoned_ = nullptr;  ///< of the ledger that it is working for
  std::string name_, fault_;
  kernel::Target target_;
  std::shared_ptr<kernel::CudaDevice> device_;
};

}  // namespace spall
