// The whole command line, for a program or a module to start.
#pragma once

#include <string>

namespace spall::cli {

/// Parses, runs, reports any error, and returns the exit status.
int run_command_line(const std::string& program, int argc, char** argv);

}  // namespace spall::cli
