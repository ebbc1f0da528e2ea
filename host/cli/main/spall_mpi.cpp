// spall-mpi: rank 0 runs the command line and alone reads and writes files. It hands ranges of
// paths to the other ranks, each sized to that rank's speed, and adds up the tallies they return.
#include <mpi.h>

#include <csignal>
#include <thread>

#include "host/base/log.h"
#include "host/cli/command.h"
#include "host/engine/engine.h"

namespace spall {
namespace {

enum Tag : int { kJob, kRange, kQuit, kTally, kFault };

/// A batch takes about this long, which hides the round trip and bounds the wait after a signal.
constexpr double kBatchSeconds = 0.2;

struct Message {
  int source, tag;
  std::string bytes;
};

void send(int rank, Tag tag, const void* data, size_t size) {
  MPI_Send(data, static_cast<int>(size), MPI_BYTE, rank, tag, MPI_COMM_WORLD);
}

std::optional<Message> receive() {
  int arrived = 0;
  MPI_Status status;
  // Some libraries only move messages along in the first call.
  for (int attempt = 0; attempt < 2 && arrived == 0; ++attempt)
    MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &arrived, &status);
  if (arrived == 0) return std::nullopt;
  int size = 0;
  MPI_Get_count(&status, MPI_BYTE, &size);
  Message message{status.MPI_SOURCE, status.MPI_TAG, std::string(static_cast<size_t>(size), '\0')};
  MPI_Recv(message.bytes.data(), size, MPI_BYTE, message.source, message.tag, MPI_COMM_WORLD,
           MPI_STATUS_IGNORE);
  return message;
}

struct Place {
  Place() {
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, rank, MPI_INFO_NULL, &machine);
    MPI_Comm_rank(machine, &local_rank);
    MPI_Comm_size(machine, &local_ranks);
    MPI_Comm_free(&machine);
  }
  int rank = 0, ranks = 1, local_rank = 0, local_ranks = 1;
};

class Coordinator final : public Cluster {
 public:
  explicit Coordinator(const Place& place) : place_(place) {
    for (int rank = 1; rank < place.ranks; ++rank) helpers_[rank];
  }
  ~Coordinator() override {
    for (int rank = 1; rank < place_.ranks; ++rank) send(rank, kQuit, nullptr, 0);
  }

  int ranks() const override { return place_.ranks; }
  void place(Hardware& hardware) const override {
    std::tie(hardware.local_rank, hardware.local_ranks) = std::pair(place_.local_rank, place_.local_ranks);
  }

  void announce(const CheckedJob& job, const Hardware& hardware) override {
    order_ = dump_json({{"version", SPALL_VERSION},
                        {"job", job.resolved.to_toml()},
                        {"backend", hardware.backend},
                        {"simd", hardware.simd},
                        {"threads", hardware.threads},
                        {"devices", hardware.devices}});
    for (auto& [rank, helper] : helpers_) helper = {};
  }

  bool serve(Ledger& ledger) override {
    while (const auto message = receive()) collect(*message, ledger);
    bool busy = false;
    for (auto& [rank, helper] : helpers_) {
      if (!helper.range && (helper.range = ledger.take(helper.sizer.size()))) {
        if (!std::exchange(helper.informed, true)) send(rank, kJob, order_.data(), order_.size());
        send(rank, kRange, &*helper.range, sizeof(PathRange));
        helper.watch = {};
      }
      busy = busy || helper.range.has_value();
    }
    return busy;
  }

 private:
  struct Helper {
    std::optional<PathRange> range;
    BatchSizer sizer{kLeastBatch, kBatchSeconds, 1e13};
    Stopwatch watch;
    bool informed = false;
  };

  void collect(const Message& message, Ledger& ledger) {
    Helper& helper = helpers_.at(message.source);
    const PathRange range = std::exchange(helper.range, std::nullopt).value();
    if (message.tag == kFault) {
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
};

/// The work of every rank but 0.
class Assistant {
 public:
  explicit Assistant(const Place& place) : place_(place) {}

  void serve() {
    while (true) {
      const auto message = receive();
      if (!message) {
        std::this_thread::sleep_for(std::chrono::microseconds(100));  // a blocking receive would spin
      } else if (message->tag == kQuit) {
        return;
      } else if (message->tag == kJob) {
        order_ = Json::parse(message->bytes);
        plan_.reset();
      } else {
        answer(*message);
      }
    }
  }

 private:
  void prepare() {
    if (order_["version"] != SPALL_VERSION) throw SystemError("it runs another version of spall");
    if (!engine_)
      engine_.emplace(Hardware{order_["backend"], order_["simd"], order_["threads"], order_["devices"],
                               place_.local_rank, place_.local_ranks});
    const Quiet quiet;
    const CheckedJob job = CheckedJob::from_resolved(order_["job"]);
    plan_.emplace(job.plan());
    seed_ = job.seed;
  }

  void answer(const Message& message) {
    try {
      if (!plan_) prepare();
      PathRange range{};
      std::memcpy(&range, message.bytes.data(), sizeof range);
      const Tally tally = engine_.value().run(plan_.value(), seed_, range);
      send(0, kTally, tally.cells.data(), tally.cells.size() * sizeof(__uint128_t));
    } catch (const std::exception& error) {
      send(0, kFault, error.what(), std::strlen(error.what()));
    }
  }

  Place place_;
  Json order_;
  std::optional<Engine> engine_;
  std::optional<Plan> plan_;
  uint64_t seed_ = 0;
};

}  // namespace
}  // namespace spall

int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  const spall::Place place;
  int status = 0;
  if (place.rank == 0) {
    spall::Coordinator coordinator(place);
    status = spall::run_command_line(argc, argv, &coordinator);
  } else {
    // Rank 0 gets the signal too, and wants this rank's last batch before it saves.
    for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, SIG_IGN);
    spall::Assistant(place).serve();
  }
  MPI_Finalize();
  return status;
}
