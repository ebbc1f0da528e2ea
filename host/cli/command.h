// How a command declares its options. It keeps CLI11, which is slow to compile, in one file.
#pragma once

#include "host/job/section.h"

namespace CLI {
class App;
}

namespace spall {

class Cluster;

enum class Exit { done = 0, disagreement = 1, bad_input = 2, system_failure = 3, interrupted = 130 };

class Command {
 public:
  Command(CLI::App& app, std::function<Exit()>& chosen, Cluster* cluster)
      : app_(app), chosen_(chosen), cluster_(cluster) {}

  Command subcommand(const std::string& name, const std::string& help) const;

  /// A name without dashes is a required positional argument. `shown` stands for the value in --help.
  void text(const std::string& names, std::string& value, const std::string& shown,
            const std::string& help) const;
  /// Repeatable.
  void texts(const std::string& names, Names& values, const std::string& shown,
             const std::string& help) const;
  void choice(const std::string& names, std::string& value, const Names& choices,
              const std::string& help) const;
  void flag(const std::string& names, bool& value, const std::string& help) const;

  template <class Enum>
  void choice(const std::string& names, Enum& value, const Names& choices, const std::string& help) const {
    add_choice(names, choices, help, [&value](size_t index) { value = static_cast<Enum>(index); });
  }
  /// `value` is a double or an optional one.
  template <class Number>
  void number(const std::string& names, Number& value, Range range, const std::string& shown,
              const std::string& help) const {
    on_value(names, shown, help,
             [=, &value](const std::string& given) { value = to_number(names, given, range); });
  }
  /// A whole number, which may be written as 1e8.
  template <class Whole>
  void count(const std::string& names, Whole& value, uint64_t least, uint64_t most,
             const std::string& help) const {
    on_value(names, "N", help, [=, &value](const std::string& given) {
      value = static_cast<Whole>(to_count(names, given, least, most));
    });
  }

  /// For a value with a syntax of its own.
  void on_value(const std::string& names, const std::string& shown, const std::string& help,
                const std::function<void(const std::string&)>& take) const;

  /// What runs if this command is chosen. It gets the options that were declared on `state`.
  template <class State>
  void on_run(std::shared_ptr<State> state) const {
    set_action([state] { return state->run(); });
  }

  Cluster* cluster() const { return cluster_; }

  static double to_number(const std::string& option, const std::string& text, Range range);
  static uint64_t to_count(const std::string& option, const std::string& text, uint64_t least, uint64_t most);

 private:
  void add_choice(const std::string& names, const Names& choices, const std::string& help,
                  const std::function<void(size_t)>& take) const;
  void set_action(const std::function<Exit()>& action) const;

  CLI::App& app_;
  std::function<Exit()>& chosen_;
  Cluster* cluster_;
};

/// Declares a command whose `State` has declare(const Command&) and run().
template <class State>
void add_command(const Command& parent, const std::string& name, const std::string& help) {
  const Command command = parent.subcommand(name, help);
  const auto state = std::make_shared<State>();
  state->declare(command);
  command.on_run(state);
}

/// Parses, runs, reports any error, and returns the exit status.
int run_command_line(int argc, char** argv, Cluster* cluster = nullptr);

}  // namespace spall
