// Notes, warnings and errors: where they go, and how they name options.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace spall {

/// Receives each note and warning. By default they go to standard error.
void set_log_handler(std::function<void(const std::string& line)> handler);

/// An option or a command that a message names. Any of its parts may be empty.
struct Mention {
  std::string command = {};  ///< such as "resume" or "fit gamma"
  std::string option = {};   ///< the name of a request's field, such as "time_unit"
  std::string value = {};    ///< for that option
};

/// Lets a front end write mentions in its own way, for the whole process. By default they read
/// `time_unit=day` and `run(method=importance)`.
void set_spelling(std::function<std::string(const Mention&)> spell);

/// For a front end's own errors: "; did you mean 'x'?" if a choice is close to `word`, else the choices.
std::string suggest(std::string_view word, const std::vector<std::string>& choices);

/// Users' text made safe and short enough to quote in a message.
std::string excerpt(std::string_view text);

}  // namespace spall
