#include <fmt/format.h>
#include <fmt/ranges.h>

#include <iostream>

#include "command.h"

namespace spall::cli {
namespace {

struct InitCommand {
  void declare(const Command& command) {
    command.text("MODEL", name, "NAME",
                 fmt::format("{}; or an example's name", fmt::join(model_names(), ", ")));
  }

  Exit run() const {
    std::cout << example(name);
    return Exit::done;
  }

  std::string name;
};

}  // namespace

void add_init_command(const Command& parent) {
  add_command<InitCommand>(parent, "init", "Print a commented job to start from");
}

}  // namespace spall::cli
