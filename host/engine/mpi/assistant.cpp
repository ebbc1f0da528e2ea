#include <cstring>
#include <thread>

#include "host/base/log.h"
#include "host/engine/engine.h"
#include "host/engine/mpi/roles.h"

namespace spall::mpi {
namespace {

/// Between looks for a message. A blocking receive would spin, and take a core from the work.
constexpr std::chrono::microseconds kPause(100);

class Assistant {
 public:
  explicit Assistant(Place place) : place_(std::move(place)) {
    set_log_origin(fmt::format("rank {} on {}", place_.rank, place_.host));
  }

  void serve() {
    while (true) {
      const auto message = receive();
      if (!message) {
        std::this_thread::sleep_for(kPause);
      } else if (message->tag == Tag::quit) {
        return;
      } else if (message->tag == Tag::job) {
        order_ = Json::parse(message->bytes);
        plan_.reset();
        reported_backend_.clear();
      } else if (message->tag == Tag::range) {
        answer(*message);
      }
    }
  }

 private:
  void prepare() {
    if (order_["version"] != SPALL_VERSION) throw SystemError("it runs another version of spall");
    if (!engine_)
      engine_.emplace(Hardware{order_["backend"], order_["simd"], order_["threads"], order_["devices"],
                               place_.neighbours});
    const Quiet quiet;
    const CheckedJob job = CheckedJob::from_resolved(order_["job"]);
    Sampling sampling{order_["method"]};
    if (!order_["tuning"].is_null()) sampling.tuning = tuning_of_json(order_["tuning"]);
    plan_.emplace(sampling.plan(job));
    seed_ = job.seed;
    const Appetite appetite = engine_->appetite(*plan_);
    send(0, Tag::appetite, &appetite, sizeof appetite);
  }

  void report_backend(const Engine& engine) {
    if (std::exchange(reported_backend_, engine.backend()) == engine.backend()) return;
    const std::string report = dump_json(
        {{"backend", engine.backend()}, {"host", place_.host}, {"why_no_gpu", engine.why_no_gpu()}});
    send(0, Tag::backend, report.data(), report.size());
  }

  void answer(const Message& message) {
    try {
      if (!plan_) prepare();
      PathRange range{};
      std::memcpy(&range, message.bytes.data(), sizeof range);

      // The only message that can come while a range is out is the one to abandon it.
      Ledger ledger(PathSet(range), plan_.value().cells);
      engine_.value().run(plan_.value(), seed_, ledger, [&] {
        if (receive()) ledger.abandon();
      });
      if (ledger.paths_done() < range.size()) return send(0, Tag::dropped, nullptr, 0);
      report_backend(engine_.value());
      const Tally tally = ledger.tally();
      send(0, Tag::tally, tally.cells.data(), tally.cells.size() * sizeof(__uint128_t));
    } catch (const std::exception& error) {
      const std::string fault = fmt::format("on {}, {}", place_.host, error.what());
      send(0, Tag::fault, fault.data(), fault.size());
    }
  }

  Place place_;
  Json order_;
  std::string reported_backend_;
  std::optional<Engine> engine_;
  std::optional<Plan> plan_;
  uint64_t seed_ = 0;
};

}  // namespace

void assist(const Place& place) { Assistant(place).serve(); }

}  // namespace spall::mpi
