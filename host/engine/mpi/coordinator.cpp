#include <cstring>

#include "host/base/log.h"
#include "host/base/text.h"
#include "host/engine/batch_sizer.h"
#include "host/engine/mpi/roles.h"

namespace spall::mpi {
namespace {

/// A batch takes about this long, which hides the round trip and bounds the wait after a signal.
constexpr double kBatchSeconds = 0.2;
/// Far more than any rank runs in that time. A rank cuts its batch into smaller ones itself.
constexpr double kLargestBatch = 1e13;

class Coordinator final : public Cluster {
 public:
  explicit Coordinator(const Place& place) : place_(place) {
    for (int rank = 1; rank < place.ranks; ++rank) helpers_[rank];
  }
  ~Coordinator() override {
    for (int rank = 1; rank < place_.ranks; ++rank) send(rank, Tag::quit, nullptr, 0);
  }

  int ranks() const override { return place_.ranks; }
  void place(Hardware& hardware) const override { hardware.neighbours = place_.neighbours; }

  void note_binding() const override {
    if (place_.bound_ranks == 0) return;
    note(
        "{} of {} {} bound to one core; if the launcher did that, and the job has more cores than ranks, "
        "give mpirun --bind-to none, or srun --cpus-per-task",
        place_.bound_ranks, counted(static_cast<uint64_t>(place_.ranks), "rank"),
        place_.bound_ranks == 1 ? "is" : "are");
  }

  void announce(const CheckedJob& job, const Sampling& sampling, const Hardware& hardware,
                const std::string& backend) override {
    order_ = dump_json({{"version", SPALL_VERSION},
                        {"job", job.resolved.to_toml()},
                        {"method", sampling.method},
                        {"tuning", sampling.tuning ? tuning_json(*sampling.tuning) : Json()},
                        {"backend", hardware.backend},
                        {"simd", hardware.simd},
                        {"threads", hardware.threads},
                        {"devices", hardware.devices}});
    for (auto& [rank, helper] : helpers_) helper = {};
    backends_.clear();
    any_has_gpu_ = backend == "cuda";
    wants_cores_ = hardware.threads != 1;
  }

  bool has_helpers() const override { return !helpers_.empty(); }
  std::map<std::string, int> helpers_backends() const override { return backends_; }

  bool serve(Ledger& ledger) override {
    while (const auto message = receive()) collect(*message, ledger);
    bool busy = false;
    for (auto& [rank, helper] : helpers_) {
      if (!helper.range) hand_out(rank, helper, ledger);
      if (helper.range && ledger.abandoned() && !std::exchange(helper.told_to_drop, true))
        send(rank, Tag::abandon, nullptr, 0);
      busy = busy || helper.range.has_value();
    }
    return busy;
  }

 private:
  struct Helper {
    std::optional<PathRange> range;
    BatchSizer sizer{kLeastBatch, kBatchSeconds, kLargestBatch};
    Stopwatch watch;
    bool told_to_drop = false;
    bool informed = false;  ///< of the job
  };

  void hand_out(int rank, Helper& helper, Ledger& ledger) {
    helper.range = ledger.take(helper.sizer.size(), helper.sizer.least());
    if (!helper.range) return;
    if (!helper.informed) send(rank, Tag::job, order_.data(), order_.size());
    helper.informed = true;
    send(rank, Tag::range, &*helper.range, sizeof(PathRange));
    helper.watch = {};
    helper.told_to_drop = false;
  }

  /// Among ranks with GPUs, one on the CPU may be a machine that has lost its driver.
  void take_report(const Json& report) {
    const auto backend = report["backend"].get<std::string>();
    ++backends_[backend];
    if (backend == "cuda") {
      any_has_gpu_ = true;
    } else {
      without_gpu_.emplace(report["host"], report["why_no_gpu"]);
      if (wants_cores_) note_binding();
    }

    if (!any_has_gpu_) return;
    for (const auto& [host, reason] : std::exchange(without_gpu_, {}))
      note("a rank on {} runs on the CPU: {}", host, reason);
  }

  void collect(const Message& message, Ledger& ledger) {
    if (message.tag == Tag::backend) return take_report(Json::parse(message.bytes));
    Helper& helper = helpers_.at(message.source);
    if (message.tag == Tag::appetite) {
      Appetite appetite;
      std::memcpy(&appetite, message.bytes.data(), sizeof appetite);
      helper.sizer = {kLeastBatch, kBatchSeconds, kLargestBatch, appetite};
      return;
    }

    const PathRange range = std::exchange(helper.range, std::nullopt).value();
    if (message.tag == Tag::dropped) {
      ledger.give_back(range);
      return;
    }
    if (message.tag == Tag::fault) {
      warn("rank {} drops out, and its batch goes to the others: {}", message.source, message.bytes);
      ledger.give_back(range);
      helpers_.erase(message.source);
      return;
    }

    std::vector<__uint128_t> cells(message.bytes.size() / sizeof(__uint128_t));
    std::memcpy(cells.data(), message.bytes.data(), message.bytes.size());
    ledger.commit(range, cells);
    helper.sizer.record(range.size(), helper.watch.seconds());
  }

  Place place_;
  std::string order_;
  std::map<int, Helper> helpers_;
  std::map<std::string, int> backends_;
  std::map<std::string, std::string> without_gpu_;  ///< why, by host, until that is noted
  bool any_has_gpu_ = false, wants_cores_ = false;
};

}  // namespace

std::unique_ptr<Cluster> make_coordinator(const Place& place) { return std::make_unique<Coordinator>(place); }

}  // namespace spall::mpi
