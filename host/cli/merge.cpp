#include "host/store/merge.h"

#include "host/base/log.h"
#include "host/cli/options.h"
#include "host/cli/printing.h"
#include "host/store/result_writer.h"

namespace spall {
namespace {

struct MergeCommand {
  void declare(const Command& command) {
    command.texts("SHARDS", shards, "FILE.h5", "Results of 'spall run --shard', in any order");
    output.declare(command, "Where to save the whole");
    printer.declare(command);
  }

  Exit run() const {
    if (output.path.empty()) refuse("merge needs -o FILE.h5, for the whole");
    ResultWriter writer(output.path, output.force);
    const ResultFile file = merge_shards({shards.begin(), shards.end()});
    printer.print(file);
    writer.write(file);
    note("saved {}", output.path);
    return Exit::done;
  }

  Names shards;
  OutputOptions output;
  Printer printer;
};

}  // namespace

void add_merge_command(const Command& parent) {
  add_command<MergeCommand>(parent, "merge", "Join the shards of a run");
}

}  // namespace spall
