// spall-mpi: rank 0 runs the command line, and the other ranks help it to simulate.
#include <spall/mpi.h>

#include "command.h"

int main(int argc, char** argv) {
  return spall::run_on_ranks(argc, argv, [](int count, char** words) {
    return spall::cli::run_command_line("spall-mpi", count, words);
  });
}
