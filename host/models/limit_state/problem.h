// What a limit-state job states: its variables, its processes and its margin.
#pragma once

#include "host/models/limit_state/compiler.h"
#include "host/models/limit_state/process.h"

namespace spall {

struct LimitStateProblem {
  LimitStateProblem(const Section& root, const TimeGrid& grid);

  /// In double precision, for the values of all inputs and of all processes.
  double margin(const Values& values, double time, const Values& of_processes = {}) const;

  /// Whether the margin depends on the process of this number.
  bool uses(size_t process) const { return needed_[1 + inputs.random().size() + process]; }
  bool uses_processes() const;
  /// The names of the expressions and the processes, and "margin".
  Names readable_names() const;
  /// The numbers of the processes that such a name depends on.
  std::vector<size_t> processes_behind(const std::string& name) const;
  bool is_of_time(const std::string& name) const { return graph_.needed_by(named_.at(name))[0]; }
  CompiledMargin compile(const std::string& name) const;

  double expected_pulses(double horizon) const;
  /// The work of computing the margin, where that of drawing an event is 1.
  double cost_of_a_check() const;
  /// Reserves the count of paths whose margin is not a number.
  static kernel::u32 add_undefined(Plan& plan);

  RandomInputs inputs;
  std::vector<ProcessLaw> processes;
  CompiledMargin compiled{};

 private:
  void read_margin(const Section& root);
  void warn_of_comparisons(const Section& root) const;

  ExpressionGraph graph_{1};
  ExpressionGraph::Id result_ = 0;
  std::vector<bool> needed_;
  std::map<std::string, ExpressionGraph::Id> named_;
};

}  // namespace spall
