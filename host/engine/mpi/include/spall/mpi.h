// The engine over MPI. It is built apart from the library, which needs no MPI, and is not installed.
#pragma once

#include <functional>

namespace spall {

/// Starts and ends MPI. Rank 0 calls `lead` and returns its status, and alone reads and writes files.
/// Meanwhile the other ranks take a share of the paths of whatever it simulates; they return 0.
int run_on_ranks(int argc, char** argv, const std::function<int(int argc, char** argv)>& lead);

}  // namespace spall
