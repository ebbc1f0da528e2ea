// Watching a command as it works, and stopping it.
#pragma once

#include <functional>
#include <optional>

namespace spall {

struct Progress {
  std::optional<double> share_done = {};  ///< from 0 to 1, if the command can tell
  double seconds = 0;                     ///< since the command began
};

enum class Next { go_on, stop };

/// Called on the thread that called the command, at most every few milliseconds. After `stop` it is not
/// called again: run, sweep and resume save and return what they have, and other commands throw Cancelled.
/// An exception that it throws ends the command likewise, and is then thrown on.
using Monitor = std::function<Next(const Progress&)>;

}  // namespace spall
