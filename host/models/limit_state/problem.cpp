#include "host/models/limit_state/problem.h"

#include "host/base/log.h"
#include "host/models/limit_state/parser.h"
#include "kernels/passage/paths.h"

namespace spall {
namespace {

/// In alphabetical order, so that the order of a job's lines does not change its random numbers.
Names sorted_keys(const Section& table) {
  Names keys = table.keys();
  for (const auto& key : keys) {
    if (key.find_first_of(".[]") != std::string::npos || key.empty())
      table.fail("", "'{}' cannot be a name; use letters, digits and '_'", key);
  }
  std::sort(keys.begin(), keys.end());
  return keys;
}

std::string text_of(const Section& table, const std::string& key) {
  const Json* value = table.find(key);
  return value != nullptr && value->is_number() ? fmt::format("{}", table.number(key)) : table.text(key);
}

}  // namespace

LimitStateProblem::LimitStateProblem(const Section& root, const TimeGrid& grid) {
  const Section variables = root.table("variables");
  for (const auto& name : sorted_keys(variables)) inputs.read(variables, name);
  if (inputs.random().size() > kernel::kMaxRandomInputs) {
    root.fail("variables", "has {} random variables, beyond the limit of {}", inputs.random().size(),
              kernel::kMaxRandomInputs);
  }
  inputs.correlate(root, "variables.");

  const Section laws = root.table("processes");
  for (const auto& name : sorted_keys(laws)) processes.emplace_back(laws.table(name), grid).name = name;
  if (processes.size() > kernel::kMaxProcesses)
    root.fail("processes", "has {} processes, beyond the limit of {}", processes.size(),
              kernel::kMaxProcesses);

  read_margin(root);
  if (grid.is_static && compiled.changes)
    root.fail("margin", "changes with {}, so the job needs time.horizon", needed_[0] ? "t" : "a process");
  warn_of_comparisons(root);
}

void LimitStateProblem::warn_of_comparisons(const Section& root) const {
  const auto compares = [&](ExpressionGraph::Id id) {
    return needed_[id] && (graph_[id].operation == kernel::Operation::less ||
                           graph_[id].operation == kernel::Operation::less_or_equal);
  };
  if (compares(result_)) {
    warn(
        "{}: is a comparison, which is 0 where it is false, so that is where the structure fails; the usual "
        "margin is resistance - load",
        root.place("margin"));
  }

  // Two limits that differ by more than the rounding of double precision, and not in single.
  std::map<float, double> limits;
  for (ExpressionGraph::Id id = 0; id <= result_; ++id) {
    for (const auto operand : graph_[id].operands) {
      if (!compares(id) || !graph_.is_constant(operand)) continue;
      const double limit = graph_[operand].value;
      const double other = limits.try_emplace(single(limit), limit).first->second;
      if (std::abs(limit - other) <= 1e-14 * std::abs(limit)) continue;
      warn(
          "{}: compares with {:.15g} and {:.15g}, which are one number in single precision, so what lies "
          "between them is lost",
          root.place("margin"), other, limit);
      return;
    }
  }
}

void LimitStateProblem::read_margin(const Section& root) {
  graph_ = ExpressionGraph(1 + inputs.random().size() + processes.size());
  ExpressionParser parser(graph_);
  const auto names_in = [&](const Section& table) {
    Names names = sorted_keys(table);
    for (const auto& name : names) {
      if (const std::string objection = parser.objection_to(name); !objection.empty())
        table.fail(name, "{}", objection);
    }
    return names;
  };
  size_t index = 0;
  for (const auto& name : names_in(root.table("variables"))) {
    const Input input{index++};
    parser.define(name, inputs[input].is_constant() ? graph_.constant(inputs[input].location())
                                                    : 1 + inputs.row(input));
  }
  index = 1 + inputs.random().size();
  for (const auto& name : names_in(root.table("processes"))) parser.define(name, named_[name] = index++);
  const Section expressions = root.table("expressions");
  for (const auto& name : names_in(expressions))
    parser.define(name, text_of(expressions, name), expressions.place(name));

  // In the order of the file, so that a long chain of steps is not a deep nest. Unused ones are checked too.
  for (const auto& name : expressions.keys()) named_[name] = parser.value_of(name);
  result_ = parser.parse(text_of(root, "margin"), root.place("margin"));
  if (!root.table("variables").has("margin")) named_.try_emplace("margin", result_);
  needed_ = graph_.needed_by(result_);
  const auto programs = compile_margin(graph_, result_, inputs.random().size());
  if (!programs)
    root.fail("margin", "needs more than the limit of {} values at once; simplify it", kernel::kWorkingSlots);
  compiled = *programs;
}

double LimitStateProblem::margin(const Values& values, double time, const Values& of_processes) const {
  Values given{time};
  for (const Input input : inputs.random()) given.push_back(values[input.index]);
  given.insert(given.end(), of_processes.begin(), of_processes.end());
  return graph_.evaluate(result_, std::move(given));
}

bool LimitStateProblem::uses_processes() const {
  for (size_t i = 0; i < processes.size(); ++i) {
    if (uses(i)) return true;
  }
  return false;
}

Names LimitStateProblem::readable_names() const {
  return map_to_vector(named_, [](const auto& entry) { return entry.first; });
}

std::vector<size_t> LimitStateProblem::processes_behind(const std::string& name) const {
  const std::vector<bool> needed = graph_.needed_by(named_.at(name));
  std::vector<size_t> numbers;
  for (size_t i = 0; i < processes.size(); ++i) {
    if (needed[1 + inputs.random().size() + i]) numbers.push_back(i);
  }
  return numbers;
}

CompiledMargin LimitStateProblem::compile(const std::string& name) const {
  const auto programs = compile_margin(graph_, named_.at(name), inputs.random().size());
  if (!programs)
    refuse("'{}' needs more than the limit of {} values at once; simplify it", name, kernel::kWorkingSlots);
  return *programs;
}

double LimitStateProblem::expected_pulses(double horizon) const {
  double count = 0;
  for (const ProcessLaw& process : processes) {
    if (process.kind == ProcessLaw::Kind::pulses) count += process.loads.value().expected(horizon);
  }
  return count;
}

double LimitStateProblem::cost_of_a_check() const {
  constexpr double kInstructionsToAnEvent = 50;
  return static_cast<double>(compiled.of_time.size() + compiled.rest.size()) / kInstructionsToAnEvent;
}

kernel::u32 LimitStateProblem::add_undefined(Plan& plan) {
  return plan.add_counter(
      "nan_margin_paths",
      "met a margin that is not a number (NaN), such as the root or logarithm of a negative "
      "value, and count as failed");
}

}  // namespace spall
