#include "host/base/log.h"

#include <mutex>

#include "host/base/call.h"

namespace spall {
namespace {

struct Log {
  std::mutex mutex;
  std::function<void(const std::string&)> handler;
  std::set<std::string> seen;
  std::string origin;
};

Log& the_log() {
  static Log log;
  return log;
}

thread_local int quiet_depth = 0;

}  // namespace

Quiet::Quiet() { ++quiet_depth; }
Quiet::~Quiet() { --quiet_depth; }

void set_log_handler(std::function<void(const std::string&)> handler) {
  const std::lock_guard lock(the_log().mutex);
  the_log().handler = std::move(handler);
  the_log().seen.clear();
}

void set_log_origin(const std::string& origin) {
  const std::lock_guard lock(the_log().mutex);
  the_log().origin = origin;
}

void log_line(std::string line) {
  if (quiet_depth > 0) return;
  Log& log = the_log();
  const std::lock_guard lock(log.mutex);
  if (log.seen.size() > 1000) log.seen.clear();
  if (!log.seen.insert(line).second) return;
  if (const size_t colon = line.find(':'); colon != std::string::npos && !log.origin.empty())
    line.insert(colon, ": " + log.origin);
  if (log.handler) {
    log.handler(line);
  } else {
    fmt::print(stderr, "{}\n", line);
  }
}

void log_warning(const std::string& warning) {
  if (Call* call = Call::current(); call != nullptr && quiet_depth == 0) call->add_warning(warning);
  log_line("warning: " + warning);
}

}  // namespace spall
