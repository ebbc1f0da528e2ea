#include "printing.h"
#include "terminal.h"

namespace spall::cli {
namespace {

struct DevicesCommand {
  void declare(const Command& command) { printer.declare(command); }

  Exit run() const {
    const Devices found = devices();
    printer.print(found);
    if (!found.why_no_gpu().empty()) {
      print_log_line("note: no GPU: " + found.why_no_gpu());
    } else {
      for (const Device& gpu : found.unusable())
        print_log_line("warning: GPU " + std::to_string(gpu.index.value_or(0)) +
                       " cannot be used: " + gpu.details);
    }
    return Exit::done;
  }

  Printer printer;
};

}  // namespace

void add_devices_command(const Command& parent) {
  add_command<DevicesCommand>(parent, "devices", "List the processors and GPUs that spall can use");
}

}  // namespace spall::cli
