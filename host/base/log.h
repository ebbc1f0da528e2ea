// Remarks for the user that are not results.
#pragma once

#include <spall/messages.h>

#include "host/base/common.h"

namespace spall {

/// A line that repeats a recent one is dropped, since studies build the same model many times.
void log_line(std::string line);
/// Logs it, and keeps it for the result of the current call.
void log_warning(const std::string& warning);

/// Names this process in each later line, after "note: " or "warning: ", where several share a terminal.
void set_log_origin(const std::string& origin);

/// Silences the calling thread while it lives.
class Quiet {
 public:
  Quiet();
  ~Quiet();
  Quiet(const Quiet&) = delete;
  Quiet& operator=(const Quiet&) = delete;
};

template <class... Arguments>
void note(fmt::format_string<Arguments...> text, Arguments&&... arguments) {
  log_line("note: " + message(text, std::forward<Arguments>(arguments)...));
}

template <class... Arguments>
void warn(fmt::format_string<Arguments...> text, Arguments&&... arguments) {
  log_warning(message(text, std::forward<Arguments>(arguments)...));
}

}  // namespace spall
