#include "host/engine/mpi/link.h"

#include <mpi.h>

#include "host/engine/hardware.h"

namespace spall::mpi {
namespace {

using Bytes = std::vector<std::uint8_t>;

Bytes own_allotment() {
  std::map<int, std::string> gpus;
  for (const auto& gpu : survey_gpus().devices) gpus[gpu.index] = gpu.uuid;
  return Json::to_cbor(Json{{"gpus", gpus},
                            {"processors", allowed_processors()},
                            {"cores", cpu_quota().cores},
                            {"group", cpu_quota().group}});
}

Allotment allotment_of(std::span<const std::uint8_t> bytes) {
  const Json fields = Json::from_cbor(bytes.begin(), bytes.end());
  return {fields["gpus"].get<std::map<int, std::string>>(),
          fields["processors"].get<std::vector<int>>(),
          {fields["cores"].get<double>(), fields["group"].get<std::string>()}};
}

Neighbours meet_neighbours(MPI_Comm machine) {
  int own = 0;
  int count = 0;
  MPI_Comm_rank(machine, &own);
  MPI_Comm_size(machine, &count);

  const Bytes mine = own_allotment();
  const int size = static_cast<int>(mine.size());
  std::vector<int> sizes(static_cast<size_t>(count));
  MPI_Allgather(&size, 1, MPI_INT, sizes.data(), 1, MPI_INT, machine);
  std::vector<int> starts(sizes.size());
  std::exclusive_scan(sizes.begin(), sizes.end(), starts.begin(), 0);
  Bytes all(static_cast<size_t>(starts.back() + sizes.back()));
  MPI_Allgatherv(mine.data(), size, MPI_BYTE, all.data(), sizes.data(), starts.data(), MPI_BYTE, machine);

  Neighbours neighbours{{}, static_cast<size_t>(own)};
  for (size_t rank = 0; rank < sizes.size(); ++rank)
    neighbours.ranks.push_back(allotment_of(std::span(all).subspan(starts[rank], sizes[rank])));
  return neighbours;
}

}  // namespace

void send(int rank, Tag tag, const void* data, size_t size) {
  MPI_Send(data, static_cast<int>(size), MPI_BYTE, rank, static_cast<int>(tag), MPI_COMM_WORLD);
}

std::optional<Message> receive() {
  int arrived = 0;
  MPI_Status status;
  // Some libraries only move messages along in the first call.
  for (int attempt = 0; attempt < 2 && arrived == 0; ++attempt)
    MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &arrived, &status);
  if (arrived == 0) return std::nullopt;

  int size = 0;
  MPI_Get_count(&status, MPI_BYTE, &size);
  Message message{status.MPI_SOURCE, static_cast<Tag>(status.MPI_TAG),
                  std::string(static_cast<size_t>(size), '\0')};
  MPI_Recv(message.bytes.data(), size, MPI_BYTE, status.MPI_SOURCE, status.MPI_TAG, MPI_COMM_WORLD,
           MPI_STATUS_IGNORE);
  return message;
}

Place find_place() {
  Place place;
  MPI_Comm_rank(MPI_COMM_WORLD, &place.rank);
  MPI_Comm_size(MPI_COMM_WORLD, &place.ranks);

  std::array<char, MPI_MAX_PROCESSOR_NAME> host{};
  int length = 0;
  MPI_Get_processor_name(host.data(), &length);
  place.host = host.data();

  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, place.rank, MPI_INFO_NULL, &machine);
  place.neighbours = meet_neighbours(machine);
  MPI_Comm_free(&machine);

  const int is_bound = is_one_core_of_several(allowed_processors()) ? 1 : 0;
  MPI_Allreduce(&is_bound, &place.bound_ranks, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
  return place;
}

}  // namespace spall::mpi
