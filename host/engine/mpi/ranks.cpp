#include <mpi.h>
#include <spall/mpi.h>

#include <csignal>

#include "host/engine/mpi/roles.h"

namespace spall {

int run_on_ranks(int argc, char** argv, const std::function<int(int, char**)>& lead) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  const mpi::Place place = mpi::find_place();

  int status = 0;
  if (place.rank == 0) {
    const std::unique_ptr<Cluster> coordinator = mpi::make_coordinator(place);
    plugged_cluster = coordinator.get();
    status = lead(argc, argv);
    plugged_cluster = nullptr;
  } else {
    // Rank 0 gets the signal too, and wants this rank's last batch before it saves.
    for (const int signal : {SIGINT, SIGTERM, SIGHUP}) std::signal(signal, SIG_IGN);
    mpi::assist(place);
  }

  MPI_Finalize();
  return status;
}

}  // namespace spall
