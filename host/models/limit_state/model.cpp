// The limit-state model: see docs/models/limit-state.md.
#include "host/models/model.h"

#include "host/base/log.h"
#include "host/models/limit_state/compiler.h"
#include "host/models/limit_state/parser.h"
#include "host/models/limit_state/process.h"
#include "host/models/margin_analysis.h"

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

class LimitStateModel final : public Model {
 public:
  LimitStateModel(const Section& root, const TimeGrid& grid) : Model(grid) {
    const Section variables = root.table("variables");
    const Section processes = root.table("processes");
    for (const auto& name : sorted_keys(variables)) inputs_.read(variables, name);
    if (inputs_.random().size() > kernel::kMaxRandomInputs) {
      root.fail("variables", "has {} random variables, beyond the limit of {}", inputs_.random().size(),
                kernel::kMaxRandomInputs);
    }
    inputs_.correlate(root, "variables.");
    for (const auto& name : sorted_keys(processes)) processes_.emplace_back(processes.table(name), grid);
    if (processes_.size() > kernel::kMaxProcesses)
      root.fail("processes", "has {} processes, beyond the limit of {}", processes_.size(),
                kernel::kMaxProcesses);
    read_margin(root);
  }

  std::vector<Method> simulation_methods() const override { return {{"direct"}, {"importance", obstacle()}}; }

  Plan plan(const std::string& method) const override {
    Plan plan(grid());
    kernel::LimitStateKernel stored{};
    stored.joint = plan.joint(
        inputs_,
        method == "importance"
            ? importance_centres(inputs_, margin(), compiled_.changes ? grid().times_from_zero() : Values{0})
            : std::vector<Values>{});
    stored.points = compiled_.changes ? plan.points : 0;
    plan.events_per_path += stored.points;
    for (const ProcessLaw& process : processes_) {
      const kernel::UserProcess& added = stored.processes[stored.process_count++] = process.store(plan);
      stored.arrivals = {stored.arrivals.rate + added.arrivals.rate,
                         stored.arrivals.slope + added.arrivals.slope, false};
      if (process.pulses) ++stored.pulse_kinds;
      if (process.pulses) plan.events_per_path += process.pulses->expected(grid().horizon);
    }
    plan.events_per_path *= 1 + static_cast<double>(compiled_.always.size()) / 100;
    const auto store_program = [&](const std::vector<float>& code) {
      const kernel::Program program{static_cast<kernel::u32>(plan.table.size()),
                                    static_cast<kernel::u32>(code.size() / 2)};
      plan.table.insert(plan.table.end(), code.begin(), code.end());
      return program;
    };
    stored.once = store_program(compiled_.once);
    stored.always = store_program(compiled_.always);
    stored.margin_register = compiled_.result;
    stored.step = single(grid().step);
    stored.horizon = single(grid().horizon);
    stored.end = plan.end;
    stored.undefined_cell = plan.add_counter("nan_margin_paths",
                                             "met a margin that is not a number (NaN), such as the root or "
                                             "logarithm of a negative value, and count as failed");
    plan.set_kernel(stored);
    return plan;
  }

  std::vector<Method> analytic_methods() const override {
    return {{"sorm", obstacle()}, {"form", obstacle()}, {"fosm", obstacle()}};
  }

  Solution solve(const std::string& method) const override {
    Solution solution = solve_margin(method, inputs_, margin(), grid().times());
    if (!compiled_.changes) solution.kind = CurveKind::first_passage;
    return solution;
  }

  bool can_fail_at_start() const override { return true; }
  double solve_start(const std::string& method) const override {
    return solve_margin_at_start(method, inputs_, margin());
  }
  CurveKind simulated_kind() const override {
    return compiled_.changes ? CurveKind::first_passage_at_steps : CurveKind::first_passage;
  }

  /// The margin is checked on the time grid, and at each pulse.
  bool fails_only_at_steps() const override {
    return std::none_of(processes_.begin(), processes_.end(),
                        [](const ProcessLaw& process) { return process.pulses.has_value(); });
  }

  std::vector<Channel> channels() const override {
    return {{"margin", "as in the job", "margin between pulses, held from failure on"}};
  }

  std::vector<Values> trajectory(const Trace& trace, Random& /*random*/) const override {
    Values margins = trace.values(kernel::LimitStateKernel::kMargin);
    std::replace_if(
        margins.begin(), margins.end(), [](double margin) { return !std::isfinite(margin); }, 0);
    const double last = margins.back();
    margins.resize(grid().points() + 1, last);
    return {margins};
  }

 private:
  void read_margin(const Section& root) {
    graph_ = ExpressionGraph(1 + inputs_.random().size() + processes_.size());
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
      parser.define(name, inputs_[input].is_constant() ? graph_.constant(inputs_[input].location())
                                                       : 1 + inputs_.row(input));
    }
    index = 1 + inputs_.random().size();
    for (const auto& name : names_in(root.table("processes"))) parser.define(name, index++);
    const Section expressions = root.table("expressions");
    for (const auto& name : names_in(expressions))
      parser.define(name, text_of(expressions, name), expressions.place(name));

    // In the order of the file, so that a long chain of steps is not a deep nest. Unused ones are checked
    // too.
    for (const auto& name : expressions.keys()) parser.value_of(name);
    result_ = parser.parse(text_of(root, "margin"), root.place("margin"));
    const auto compiled = compile_margin(graph_, result_, inputs_.random().size());
    if (!compiled)
      root.fail("margin", "needs more than the limit of {} values at once; simplify it",
                kernel::kMaxRegisters);
    compiled_ = *compiled;
  }

  static std::string text_of(const Section& table, const std::string& key) {
    const Json* value = table.find(key);
    return value != nullptr && value->is_number() ? fmt::format("{}", table.number(key)) : table.text(key);
  }

  std::string obstacle() const {
    if (!processes_.empty())
      return "it is for margins in random variables alone, and this job has [processes]";
    return inputs_.random().empty() ? "no variable is random" : "";
  }

  Margin margin() const {
    return [this](const Values& values, double time) {
      Values given{time};
      for (const Input input : inputs_.random()) given.push_back(values[input.index]);
      return graph_.evaluate(result_, std::move(given));
    };
  }

  RandomInputs inputs_;
  std::vector<ProcessLaw> processes_;
  ExpressionGraph graph_{1};
  ExpressionGraph::Id result_ = 0;
  CompiledMargin compiled_{};
};

}  // namespace

ModelType limit_state_type() {
  return {"limit-state",
          "corroding-beam",
          {"margin", "variables", "processes", "expressions"},
          read_model<LimitStateModel>,
          {},
          {"variables.L=8"}};
}

}  // namespace spall
