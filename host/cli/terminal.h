// Standard error: the log, a progress bar on a terminal, and the signals that end a run early.
#pragma once

#include <spall/monitor.h>

#include <string>

namespace spall::cli {

/// These clear the bar first. A line of the log is printed once, however often it comes.
void print_log_line(const std::string& line);
void print_error(std::string_view message);
void erase_progress_bar();

/// Draws a bar after half a second, with the time left, which is never more than up to `most_seconds`.
Monitor progress_bar(std::optional<double> most_seconds = {});

/// For work that keeps what it has done: once it has begun, SIGINT, SIGTERM and SIGHUP stop it rather than
/// the program.
Monitor stopping_at_signals(Monitor monitor);
bool was_signalled();

/// A reader that has gone, as `head` does, must not end the program before its work is saved.
void outlive_closed_pipes(bool outlive);

}  // namespace spall::cli
