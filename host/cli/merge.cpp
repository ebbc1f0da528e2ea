#include "options.h"
#include "printing.h"

namespace spall::cli {
namespace {

struct MergeCommand {
  void declare(const Command& command) {
    command.texts("SHARDS", request.shards, "FILE.h5", "Results of 'spall run --shard', in any order");
    declare_output(command, request, "Where to save the whole");
    printer.declare_for_curves(command);
  }

  Exit run() const {
    if (request.output.empty()) throw InputError("merge needs -o FILE.h5, for the whole");
    return printer.print_from([&] { return merge(request); });
  }

  MergeRequest request;
  Printer printer;
};

}  // namespace

void add_merge_command(const Command& parent) {
  add_command<MergeCommand>(parent, "merge", "Join the shards of a run");
}

}  // namespace spall::cli
