#include "host/cli/command.h"

#include <CLI/CLI.hpp>
#include <charconv>
#include <csignal>

#include "host/base/text.h"
#include "host/cli/progress.h"
#include "host/cli/spelling.h"

namespace spall {

#define SPALL_COMMANDS(X) \
  X(run)                  \
  X(solve)                \
  X(verify)               \
  X(show)                 \
  X(resume) X(merge) X(sweep) X(design) X(fit) X(forecast) X(report) X(init) X(devices) X(selftest) X(bench)
#define SPALL_DECLARE_COMMAND(name) void add_##name##_command(const Command& parent);
#define SPALL_ADD_COMMAND(name) add_##name##_command(root);

SPALL_COMMANDS(SPALL_DECLARE_COMMAND)

namespace {

Exit report_error(Exit status, std::string_view message) {
  fmt::print(stderr, "error: {}\n", message);
  return status;
}

/// CLI11 would only say that a subcommand is required.
void check_command_names(const CLI::App& root, std::span<char*> words) {
  const CLI::App* app = &root;
  for (const std::string word : words) {
    const auto children = app->get_subcommands([](const CLI::App*) { return true; });
    if (children.empty() || word.starts_with('-')) return;
    const Names names = map_to_vector(children, [](const CLI::App* child) { return child->get_name(); });
    if (!contains(names, word))
      refuse("unknown {} '{}'{}", app == &root ? "command" : "kind", excerpt(word), suggest(word, names));
    app = app->get_subcommand(word);
  }
}

Exit parse_and_run(int argc, char** argv, Cluster* cluster) {
  CLI::App app("Time-dependent reliability of corroding reinforced-concrete structures.",
               cluster != nullptr ? "spall-mpi" : "spall");
  app.set_version_flag("--version", "spall " SPALL_VERSION);
  app.get_formatter()->column_width(34);
  std::function<Exit()> chosen;
  const Command root(app, chosen, cluster);
  SPALL_COMMANDS(SPALL_ADD_COMMAND)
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
  return {*app_.add_subcommand(name, help), chosen_, cluster_};
}

void Command::on_value(const std::string& names, const std::string& shown, const std::string& help,
                       const std::function<void(const std::string&)>& take) const {
  CLI::Option* option = app_.add_option_function<std::string>(names, take, help)->type_name(shown);
  names.starts_with('-') ? option->take_last() : option->required();
}

void Command::add_choice(const std::string& names, const Names& choices, const std::string& help,
                         const std::function<void(size_t)>& take) const {
  on_value(names, join(choices, "|"), help, [=](const std::string& given) {
    const auto found = std::find(choices.begin(), choices.end(), lowercase(given));
    if (found == choices.end())
      refuse("{}: unknown value '{}'{}", names, excerpt(given), suggest(given, choices));
    take(static_cast<size_t>(found - choices.begin()));
  });
}

void Command::text(const std::string& names, std::string& value, const std::string& shown,
                   const std::string& help) const {
  on_value(names, shown, help, [&value](const std::string& given) { value = given; });
}

void Command::texts(const std::string& names, Names& values, const std::string& shown,
                    const std::string& help) const {
  CLI::Option* option = app_.add_option(names, values, help)->type_name(shown);
  names.starts_with('-') ? option->allow_extra_args(false) : option->required();
}

void Command::choice(const std::string& names, std::string& value, const Names& choices,
                     const std::string& help) const {
  add_choice(names, choices, help, [&value, choices](size_t index) { value = choices[index]; });
}

void Command::flag(const std::string& names, bool& value, const std::string& help) const {
  app_.add_flag(names, value, help);
}

void Command::set_action(const std::function<Exit()>& action) const {
  app_.callback([&chosen = chosen_, action] { chosen = action; });
}

double Command::to_number(const std::string& option, const std::string& text, Range range) {
  const std::optional<double> value = parse_number(trim(text));
  if (!value) refuse("{}: expected a number, got '{}'", option, excerpt(text));
  if (const std::string fault = range_fault(*value, range); !fault.empty()) refuse("{}: {}", option, fault);
  return *value;
}

uint64_t Command::to_count(const std::string& option, const std::string& text, uint64_t least,
                           uint64_t most) {
  std::string digits = text;
  std::erase(digits, '_');
  const double value = to_number(option, digits, Range::any);
  if (value != std::floor(value)) refuse("{}: must be a whole number, got {}", option, text);
  if (value < static_cast<double>(least)) refuse("{}: must be {} or more, got {}", option, least, text);
  uint64_t exact = 0;  // a double would round a large seed
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), exact);
  if (error != std::errc() || end != digits.data() + digits.size())
    exact = static_cast<uint64_t>(std::min(value, 1e19));
  if (exact > most)
    refuse("{}: {} is beyond the limit of {}", option, text,
           most == 1'000'000'000'000'000 ? "1e15" : with_commas(most));
  return exact;
}

int run_command_line(int argc, char** argv, Cluster* cluster) {
  std::signal(SIGXFSZ, SIG_IGN);  // a file size limit is then an error like a full disk
  set_spelling(spell_as_flag);
  send_log_to_terminal();
  Exit status = Exit::done;
  try {
    status = parse_and_run(argc, argv, cluster);
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0)
      throw SystemError("cannot write to standard output");
  } catch (const InputError& error) {
    status = report_error(Exit::bad_input, error.what());
  } catch (const std::bad_alloc&) {
    status = report_error(Exit::system_failure, "out of memory");
  } catch (const std::exception& error) {
    status = report_error(Exit::system_failure, error.what());
  }
  return static_cast<int>(status);
}

}  // namespace spall
