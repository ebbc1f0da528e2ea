#include "host/engine/engine.h"

#include <condition_variable>
#include <thread>

#include "host/base/call.h"
#include "host/base/log.h"
#include "host/base/text.h"

namespace spall {

Engine::Engine(Hardware hardware, Cluster* cluster) : hardware_(std::move(hardware)), cluster_(cluster) {
  if (cluster_ != nullptr) cluster_->place(hardware_);
  if (!contains(Names{"auto", "cpu", "cuda"}, hardware_.backend))
    refuse("backend '{}': choose from auto, cpu, cuda", hardware_.backend);
  if (hardware_.backend == "cpu" && !hardware_.devices.empty())
    refuse("`devices` names GPUs, which `backend=cpu` does not use");
  choose_simd(hardware_.simd);
  // Naming an instruction set asks for the CPU.
  if (hardware_.backend == "cuda" || (hardware_.backend == "auto" && hardware_.simd == "auto")) use_gpus();
  if (workers_.empty()) use_cpu();
  if (cluster_ != nullptr && !on_gpu_ && hardware_.threads != 1) cluster_->note_binding();
}

void Engine::use_gpus() {
  const kernel::CudaSurvey survey = choose_gpus(hardware_);
  Names faults;
  for (const auto& gpu : survey.devices) {
    try {
      workers_.emplace_back(gpu);
    } catch (const SystemError& error) {
      faults.push_back(cannot_be_used(gpu.index, gpu.name, error.what()));
    }
  }
  on_gpu_ = !workers_.empty();
  if (!on_gpu_ && hardware_.backend == "cuda") {
    throw SystemError(message("`backend=cuda`: no usable GPU: {}; or use `backend=cpu`",
                              faults.empty() ? survey.problem : faults[0]));
  }
  for (const std::string& fault : faults) warn("{}", fault);
  if (!on_gpu_) why_no_gpu_ = faults.empty() ? survey.problem : "no GPU can be used";
}

void Engine::use_cpu() {
  workers_.assign(static_cast<size_t>(choose_threads(hardware_)), Worker(choose_simd(hardware_.simd)));
  on_gpu_ = false;
}

std::string Engine::backend() const {
  if (cluster_ == nullptr) return own_backend();
  std::map<std::string, int> used = cluster_->helpers_backends();
  ++used[own_backend()];
  return used.size() == 1 ? own_backend() : "mixed";
}

std::string Engine::device() const {
  std::string text = on_gpu_ || workers_.empty()
                         ? join(map_to_vector(workers_, &Worker::name))
                         : fmt::format("{}, {}", workers_[0].name(), counted(workers_.size(), "thread"));
  if (!lost_.empty())
    text += fmt::format("{}{}, which failed", text.empty() ? "" : "; at first also ", join(lost_));
  if (cluster_ == nullptr) return text;

  text =
      fmt::format("{}, the first with {}", counted(static_cast<uint64_t>(cluster_->ranks()), "rank"), text);
  for (const auto& [backend, ranks] : cluster_->helpers_backends()) {
    if (backend != own_backend()) text += fmt::format("; {} on {}", ranks, backend);
  }
  return text;
}

void Engine::announce(const CheckedJob& job, const Sampling& sampling) {
  if (cluster_ != nullptr) cluster_->announce(job, sampling, hardware_, own_backend());
}

Appetite Engine::appetite(const Plan& plan) {
  Appetite all{0, on_gpu_};
  for (Worker& worker : workers_) all.fill += worker.appetite(plan).fill;
  return all;
}

bool Engine::work_until_idle(const Plan& plan, uint64_t seed, Ledger& ledger,
                             const std::function<void()>& tick) {
  std::mutex mutex;
  std::condition_variable finished;
  size_t running = workers_.size();
  std::vector<std::jthread> threads;
  std::exception_ptr error;
  try {
    for (Worker& worker : workers_) {
      threads.emplace_back([&, call = Call::current()] {
        const Call::Guest guest(call);
        unbind_this_thread();
        worker.work(plan, seed, ledger);
        const std::lock_guard lock(mutex);
        --running;
        finished.notify_one();
      });
    }
  } catch (const std::system_error& reason) {
    ledger.close();
    throw SystemError(fmt::format("cannot start {} threads: {}", workers_.size(), reason.what()));
  }

  const std::chrono::microseconds pause(cluster_ != nullptr ? 1000 : 10'000);
  const auto needs_the_cpu = [&] {
    const auto is_broken = [](const Worker& worker) { return !worker.fault().empty(); };
    return !error && may_fall_back() && std::all_of(workers_.begin(), workers_.end(), is_broken);
  };
  bool remote = false;
  while (true) {
    remote = cluster_ != nullptr && cluster_->serve(ledger);
    std::unique_lock lock(mutex);
    if (finished.wait_for(lock, pause, [&] { return running == 0 && (!remote || needs_the_cpu()); })) break;
    lock.unlock();
    try {
      if (tick && !error) tick();
    } catch (...) {  // the batches that are out must still come in
      error = std::current_exception();
      ledger.abandon();
    }
  }
  threads.clear();
  if (error) std::rethrow_exception(error);
  return remote;
}

void Engine::drop_broken_workers() {
  std::erase_if(workers_, [&](const Worker& worker) {
    if (worker.fault().empty()) return false;
    last_fault_ = worker.fault();
    lost_.push_back(worker.name());
    return true;
  });
}

void Engine::run(const Plan& plan, uint64_t seed, Ledger& ledger, const std::function<void()>& tick) {
  for (bool batches_are_out = false; batches_are_out || ledger.has_work();) {
    if (workers_.empty() && may_fall_back()) {
      warn("no GPU is left; going on with the CPU");
      why_no_gpu_ = last_fault_;
      use_cpu();
    }
    if (workers_.empty() && (cluster_ == nullptr || !cluster_->has_helpers()))
      throw SystemError("no device is left: " + last_fault_);
    batches_are_out = work_until_idle(plan, seed, ledger, tick);
    drop_broken_workers();
  }
}

Tally Engine::run(const Plan& plan, uint64_t seed, PathRange range) {
  Ledger ledger(PathSet(range), plan.cells);
  run(plan, seed, ledger, throw_if_stopped);
  return ledger.tally();
}

}  // namespace spall
