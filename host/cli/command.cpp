#include "command.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <CLI/CLI.hpp>
#include <csignal>
#include <iostream>
#include <span>

#include "fatal_errors.h"
#include "spelling.h"
#include "terminal.h"

namespace spall::cli {

#define SPALL_COMMANDS(X) \
  X(run)                  \
  X(solve)                \
  X(verify)               \
  X(show)                 \
  X(resume)               \
  X(merge)                \
  X(sweep) X(design) X(sensitivity) X(fit) X(forecast) X(report) X(init) X(devices) X(selftest) X(bench)
#define SPALL_DECLARE_COMMAND(name) void add_##name##_command(const Command& parent);
#define SPALL_ADD_COMMAND(name) add_##name##_command(root);

SPALL_COMMANDS(SPALL_DECLARE_COMMAND)

namespace {

constexpr size_t kHelpColumn = 34;

Exit report_error(Exit status, std::string_view message) {
  print_error(message);
  return status;
}

/// CLI11 would only say that a subcommand is required.
void check_command_names(const CLI::App& root, std::span<char*> words) {
  const CLI::App* app = &root;
  for (const std::string word : words) {
    Words names;
    for (const CLI::App* child : app->get_subcommands([](const CLI::App*) { return true; }))
      names.push_back(child->get_name());
    if (names.empty() || word.starts_with('-')) return;
    if (std::find(names.begin(), names.end(), word) == names.end()) {
      throw InputError(fmt::format("unknown {} '{}'{}", app == &root ? "command" : "kind", excerpt(word),
                                   suggest(word, names)));
    }
    app = app->get_subcommand(word);
  }
}

Exit parse_and_run(const std::string& program, int argc, char** argv) {
  // Declare every command.
  CLI::App app("Time-dependent reliability of corroding reinforced-concrete structures.", program);
  app.set_version_flag("--version", "spall " + version());
  app.get_formatter()->column_width(kHelpColumn);
  std::function<Exit()> chosen;
  const Command root(app, chosen);
  SPALL_COMMANDS(SPALL_ADD_COMMAND)

  // Parse, which fills in the request of the one that is chosen.
  check_command_names(app, std::span(argv + 1, static_cast<size_t>(argc - 1)));
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    return static_cast<Exit>(app.exit(request));
  } catch (const CLI::ParseError& error) {
    return report_error(Exit::bad_input, fmt::format("{}; --help lists the options", error.what()));
  }

  if (chosen) return chosen();
  fmt::print(stderr, "{}", app.help());
  return Exit::bad_input;
}

}  // namespace

Command Command::subcommand(const std::string& name, const std::string& help) const {
  app_.require_subcommand(0, 1);
  return {*app_.add_subcommand(name, help), chosen_};
}

void Command::on_value(const std::string& names, const std::string& shown, const std::string& help,
                       const std::function<void(const std::string&)>& take) const {
  CLI::Option* option = app_.add_option_function<std::string>(names, take, help)->type_name(shown);
  if (names.starts_with('-')) {
    option->take_last();
  } else {
    option->required();
  }
}

void Command::on_values(const std::string& names, const std::string& shown, const std::string& help,
                        const std::function<void(const Words&)>& take) const {
  CLI::Option* option = app_.add_option_function<Words>(names, take, help)->type_name(shown);
  if (names.starts_with('-')) {
    option->allow_extra_args(false);
  } else {
    option->required();
  }
}

void Command::choice(const std::string& names, std::string& value, const Words& choices,
                     const std::string& help) const {
  on_value(names, fmt::format("{}", fmt::join(choices, "|")), help, [=, &value](const std::string& given) {
    value = CLI::detail::to_lower(given);
    if (std::find(choices.begin(), choices.end(), value) == choices.end())
      throw InputError(
          fmt::format("{}: unknown value '{}'{}", names, excerpt(given), suggest(given, choices)));
  });
}

void Command::flag(const std::string& names, bool& value, const std::string& help) const {
  app_.add_flag(names, value, help);
}

void Command::on_run(const std::function<Exit()>& action) const {
  app_.callback([&chosen = chosen_, action] { chosen = action; });
}

int run_command_line(const std::string& program, int argc, char** argv) {
  std::signal(SIGXFSZ, SIG_IGN);  // a file size limit is then an error like a full disk
  outlive_closed_pipes(true);
  const FatalErrors fatal_errors;
  set_spelling(spell_as_flag);
  set_log_handler(print_log_line);

  Exit status = Exit::done;
  try {
    status = parse_and_run(program, argc, argv);
    if (!std::cout.flush() || std::fflush(stdout) != 0 || std::ferror(stdout) != 0)
      throw SystemError("cannot write to standard output");
  } catch (const InputError& error) {
    status = report_error(Exit::bad_input, error.what());
  } catch (const Cancelled& reason) {
    print_log_line(fmt::format("note: {}", reason.what()));
    status = Exit::interrupted;
  } catch (const std::bad_alloc&) {
    status = report_error(Exit::system_failure, "out of memory");
  } catch (const std::exception& error) {
    status = report_error(Exit::system_failure, error.what());
  }
  return static_cast<int>(status);
}

}  // namespace spall::cli
