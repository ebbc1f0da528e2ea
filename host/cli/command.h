// How a command binds its flags to the fields of a request. It keeps CLI11, which is slow to compile, in
// one file.
#pragma once

#include <spall/command_line.h>
#include <spall/spall.h>

#include "syntax.h"

namespace CLI {
class App;
}

namespace spall::cli {

enum class Exit { done = 0, disagreement = 1, bad_input = 2, system_failure = 3, interrupted = 130 };

/// In each of these, a name without dashes is a required positional argument, and `shown` stands for the
/// value in --help. They read the syntax of a value; its range is for the library to check.
class Command {
 public:
  Command(CLI::App& app, std::function<Exit()>& chosen) : app_(app), chosen_(chosen) {}

  Command subcommand(const std::string& name, const std::string& help) const;

  void flag(const std::string& names, bool& value, const std::string& help) const;
  void choice(const std::string& names, std::string& value, const Words& choices,
              const std::string& help) const;

  /// `value` is anything that takes a string, such as a path.
  template <class Text>
  void text(const std::string& names, Text& value, const std::string& shown, const std::string& help) const {
    on_value(names, shown, help, [&value](const std::string& given) { value = given; });
  }
  /// Repeatable.
  template <class Text>
  void texts(const std::string& names, std::vector<Text>& values, const std::string& shown,
             const std::string& help) const {
    on_values(names, shown, help,
              [&values](const Words& given) { values.assign(given.begin(), given.end()); });
  }
  /// An empty name is as good as none.
  template <class Source>
  void optional_file(const std::string& names, std::optional<Source>& value, const std::string& shown,
                     const std::string& help) const {
    on_value(names, shown, help, [&value](const std::string& given) {
      if (!given.empty()) value = std::filesystem::path(given);
    });
  }
  /// `value` is a double or an optional one.
  template <class Number>
  void number(const std::string& names, Number& value, const std::string& shown,
              const std::string& help) const {
    on_value(names, shown, help, [=, &value](const std::string& given) { value = to_number(names, given); });
  }
  /// `value` is a Count or an optional one. It may be written as 1e8.
  template <class Whole>
  void count(const std::string& names, Whole& value, const std::string& help) const {
    on_value(names, "N", help, [=, &value](const std::string& given) { value = to_count(names, given); });
  }

  /// For a value with a syntax of its own.
  void on_value(const std::string& names, const std::string& shown, const std::string& help,
                const std::function<void(const std::string&)>& take) const;

  /// What runs if this command is chosen.
  void on_run(const std::function<Exit()>& action) const;

 private:
  void on_values(const std::string& names, const std::string& shown, const std::string& help,
                 const std::function<void(const Words&)>& take) const;

  CLI::App& app_;
  std::function<Exit()>& chosen_;
};

/// Declares a command whose `State` has declare(const Command&) and run().
template <class State>
void add_command(const Command& parent, const std::string& name, const std::string& help) {
  const Command command = parent.subcommand(name, help);
  const auto state = std::make_shared<State>();
  state->declare(command);
  command.on_run([state] { return state->run(); });
}

}  // namespace spall::cli
