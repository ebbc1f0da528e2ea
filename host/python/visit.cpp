#include <atomic>
#include <chrono>
#include <thread>

#include "bindings.h"

namespace spall::python {
namespace {

std::atomic<int> visitors = 0;
/// The thread that is ending Python, once there is one.
std::atomic<std::thread::id> closer;

}  // namespace

Visit::Visit() {
  leave_if_told();
  ++visitors;
}

Visit::~Visit() { --visitors; }

bool Visit::must_leave() { return closer != std::thread::id() && closer != std::this_thread::get_id(); }

void Visit::leave_if_told() {
  if (!must_leave()) return;
  PyErr_SetNone(PyExc_SystemExit);
  throw nb::python_error();
}

void Visit::see_all_out() {
  using namespace std::chrono_literals;
  // A forked child counts visitors that it does not have.
  const auto patience_ends = std::chrono::steady_clock::now() + 10s;
  closer = std::this_thread::get_id();
  const nb::gil_scoped_release released;
  while (visitors > 0 && std::chrono::steady_clock::now() < patience_ends) std::this_thread::sleep_for(1ms);
}

}  // namespace spall::python
