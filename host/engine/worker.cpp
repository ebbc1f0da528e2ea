#include "host/engine/worker.h"

#include "host/base/log.h"

namespace spall {

Worker::Worker(const kernel::CudaDeviceInfo& gpu)
    : name_(fmt::format("GPU {}: {}", gpu.index, gpu.name)),
      target_(kernel::Target::cuda),
      has_watchdog_(gpu.has_watchdog) {
#ifdef SPALL_HAS_CUDA
  device_ = std::make_shared<kernel::CudaDevice>(gpu.index);
#endif
}

void Worker::try_kernel() {
#ifdef SPALL_HAS_CUDA
  if (device_) device_->try_kernel();
#endif
}

Appetite Worker::appetite([[maybe_unused]] const Plan& plan) {
#ifdef SPALL_HAS_CUDA
  if (device_)
    return {device_->paths_at_once(plan.launch, plan.batch(0, 0, 1, nullptr)), true, has_watchdog_};
#endif
  return {};
}

BatchSizer& Worker::sizer_for(const Plan& plan) {
  constexpr double kLargest = kernel::kMaxBatch - kLeastBatch;
  if (!sizer_ || sized_for_ != plan.kernel_image) {
    // A GPU starts with what fills it. A signal waits for the batch in hand, so none should be long.
    sizer_ = is_gpu() ? BatchSizer(1, 0.1, kLargest, appetite(plan))
                      : BatchSizer(3e4 / plan.events_per_path, 0.01, kLargest);
    sized_for_ = plan.kernel_image;
  }
  return *sizer_;
}

void Worker::warn_of_watchdog(const BatchSizer& sizer) {
  const std::optional<double> seconds = sizer.overrun();
  if (!seconds || std::exchange(has_warned_, true)) return;
  warn(
      "{} drives a display, whose watchdog may end a launch after two seconds, and these lives take {:.1f} s "
      "in the shortest launch; use a GPU without a display, or `backend=cpu`",
      name_, *seconds);
}

void Worker::load([[maybe_unused]] const Plan& plan) {
#ifdef SPALL_HAS_CUDA
  if (device_) device_->load_table(plan.table);
#endif
}

void Worker::run(const Plan& plan, uint64_t seed, PathRange range, std::vector<uint64_t>& cells,
                 float* steps) {
  cells.assign(plan.cells, 0);
  // A batch shares the high half of its indices, and must fit the device's memory.
  const uint64_t boundary =
      range.size() > most_that_fit_ ? range.first + range.size() / 2 : (range.first | 0xffffffffU) + 1;
  if (boundary < range.end) {
    std::vector<uint64_t> rest;
    run(plan, seed, {range.first, boundary}, cells, steps);
    run(plan, seed, {boundary, range.end}, rest,
        steps == nullptr ? nullptr : steps + (boundary - range.first));
    std::transform(cells.begin(), cells.end(), rest.begin(), cells.begin(), std::plus<>());
    return;
  }
  kernel::Batch batch = plan.batch(seed, range.first, range.size(), cells.data());
  batch.failure_steps = steps;
  if (abandoned_ != nullptr) batch.abandoned = abandoned_;
#ifdef SPALL_HAS_CUDA
  if (device_) {
    try {
      device_->run(plan.launch, batch, plan.cells);
    } catch (const kernel::DeviceIsFull&) {
      constexpr uint64_t kLeastWorthRunning = 2048;
      if (range.size() <= kLeastWorthRunning) throw;
      most_that_fit_ = range.size() / 2;
      warn("{} is short of memory, and runs smaller batches", name_);
      run(plan, seed, range, cells, steps);
    }
    return;
  }
#endif
  plan.launch(target_, batch, nullptr);
}

void Worker::work(const Plan& plan, uint64_t seed, Ledger& ledger) {
  std::vector<uint64_t> cells;
  std::optional<PathRange> range;
  abandoned_ = ledger.abandoned_flag();
  try {
    load(plan);
    BatchSizer& sizer = sizer_for(plan);
    while ((range = ledger.take(sizer.size(), sizer.least()))) {
      const Stopwatch watch;
      run(plan, seed, *range, cells, nullptr);
      sizer.record(range->size(), watch.seconds());
      warn_of_watchdog(sizer);
      if (ledger.abandoned() && !is_gpu()) {  // a GPU finishes its launch regardless
        ledger.give_back(*range);
      } else {
        ledger.commit(*range, cells);
      }
    }
  } catch (const std::exception& error) {
    if (range) ledger.give_back(*range);
    fault_ = fmt::format("{} failed: {}", name_, error.what());
    warn("{}; its unfinished batch is handed back", fault_);
  }
  abandoned_ = nullptr;
}

std::vector<float> Worker::failure_steps(const Plan& plan, uint64_t seed, PathRange range) {
  std::vector<float> steps(range.size(), std::numeric_limits<float>::infinity());
  std::vector<uint64_t> cells;
  load(plan);
  for (PathSet rest(range); !rest.empty();) {
    const PathRange part = rest.take(kernel::kMaxBatch);
    run(plan, seed, part, cells, &steps[part.first - range.first]);
  }
  return steps;
}

}  // namespace spall
