// The parts of the native module. It only converts: host/python/spall/ holds all that users see.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>
#include <spall/spall.h>

namespace spall::python {

namespace nb = nanobind;

void bind_results(nb::module_& module);
void bind_commands(nb::module_& module);

/// From the library's exceptions to those of spall._errors.
void translate_errors();

std::string spell_as_keyword(const Mention& mention);

/// A file's name or its cells may hold bytes that are not UTF-8.
nb::str to_text(std::string_view text);
nb::list to_texts(const std::vector<std::string>& texts);

inline nb::bytes to_bytes(std::string_view bytes) { return nb::bytes(bytes.data(), bytes.size()); }
inline std::string from_bytes(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }

/// A thread's stay in native code, from and to a moment at which it holds Python's lock. As Python ends, it
/// kills any daemon thread that asks for the lock, which aborts the process if C++ is on that thread's stack.
class Visit {
 public:
  /// Raises SystemExit, which ends a thread in silence, if it must leave.
  Visit();
  ~Visit();
  Visit(const Visit&) = delete;
  Visit& operator=(const Visit&) = delete;

  static bool must_leave();
  static void leave_if_told();
  /// Tells all other threads to leave, and waits for them.
  static void see_all_out();
};

/// Lets other threads of Python run while it lives.
struct Unlocked {
  Visit visit;
  nb::gil_scoped_release released;
};

/// `work` must not touch Python's objects.
template <class Work>
auto without_the_lock(const Work& work) {
  const Unlocked unlocked;
  return work();
}

}  // namespace spall::python
