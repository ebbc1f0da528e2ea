#include "host/base/text.h"
#include "host/cli/command.h"
#include "host/models/model.h"

namespace spall {
namespace {

struct InitCommand {
  void declare(const Command& command) {
    command.text("MODEL", name, "NAME",
                 join(map_to_vector(model_types(), &ModelType::name)) + "; or an example's name");
  }

  Exit run() const {
    std::string example = lowercase(name);
    for (const ModelType& type : model_types()) {
      if (type.name == example) example = type.example;
    }
    const auto found = example_jobs().find(example);
    if (found == example_jobs().end())
      refuse("unknown model '{}'{}", excerpt(name),
             suggest(name, map_to_vector(model_types(), &ModelType::name)));
    fmt::print("{}", found->second);
    return Exit::done;
  }

  std::string name;
};

}  // namespace

void add_init_command(const Command& parent) {
  add_command<InitCommand>(parent, "init", "Print a commented job to start from");
}

}  // namespace spall
