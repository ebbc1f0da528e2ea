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
  device_ = join(map_to_vector(workers_, &Worker::name));
}

void Engine::use_cpu() {
  workers_.assign(static_cast<size_t>(choose_threads(hardware_)), Worker(choose_simd(hardware_.simd)));
  on_gpu_ = false;
  device_ = fmt::format("{}, {}", workers_[0].name(), counted(workers_.size(), "thread"));
}

std::string Engine::device() const {
  return cluster_ == nullptr
             ? device_
             : fmt::format("{}, the first with {}", counted(static_cast<uint64_t>(cluster_->ranks()), "rank"),
                           device_);
}

void Engine::announce(const CheckedJob& job) {
  if (cluster_ != nullptr) cluster_->announce(job, hardware_);
}

Appetite Engine::appetite(const Plan& plan) {
  Appetite all{0, on_gpu_};
  for (Worker& worker : workers_) all.fill += worker.appetite(plan).fill;
  return all;
}

void Engine::work_until_idle(const Plan& plan, uint64_t seed, Ledger& ledger,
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
  while (true) {
    const bool remote = cluster_ != nullptr && cluster_->serve(ledger);
    std::unique_lock lock(mutex);
    if (finished.wait_for(lock, pause, [&] { return running == 0 && !remote; })) break;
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
}

void Engine::run(const Plan& plan, uint64_t seed, Ledger& ledger, const std::function<void()>& tick) {
  std::string fault = "it failed in an earlier run";
  while (ledger.has_work()) {
    if (workers_.empty()) {
      if (!on_gpu_ || hardware_.backend != "auto") throw SystemError("no device is left: " + fault);
      warn("no GPU is left; going on with the CPU");
      use_cpu();
    }
    work_until_idle(plan, seed, ledger, tick);
    std::erase_if(workers_, [&](const Worker& worker) {
      if (!worker.fault().empty()) fault = worker.fault();
      return !worker.fault().empty();
    });
  }
}

Tally Engine::run(const Plan& plan, uint64_t seed, PathRange range) {
  Ledger ledger(PathSet(range), plan.cells);
  run(plan, seed, ledger, throw_if_stopped);
  return ledger.tally();
}

}  // namespace spall
