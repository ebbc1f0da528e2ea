#include "host/models/limit_state/compiler.h"

#include <bit>

namespace spall {
namespace {

using kernel::Instruction;
using kernel::Operand;
using kernel::Operation;
using kernel::u32;

class Compiler {
  using Id = ExpressionGraph::Id;

  /// What a value depends on, as bits. Those of a result are those of its operands together.
  enum Dependence : unsigned { kNothing = 0, kVariables = 1, kTime = 2, kProcesses = 4 };

  /// An instruction whose operands and result are still nodes.
  struct Step {
    Operation operation;
    std::vector<Id> operands;
    Id result;
  };

 public:
  Compiler(const ExpressionGraph& graph, Id result, size_t variables)
      : graph_(graph),
        result_(result),
        variables_(variables),
        needed_(graph.needed_by(result)),
        depends_(graph.size(), kNothing) {
    for (Id id = 0; id < graph.size(); ++id) {
      if (id < graph.inputs()) depends_[id] = id == 0 ? kTime : (id <= variables ? kVariables : kProcesses);
      for (const Id operand : graph[id].operands) depends_[id] |= depends_[operand];
    }
  }

  bool changes() const { return (depends_[result_] & ~kVariables) != 0; }

  /// With `hoist`, what depends on the variables alone or on the time alone has a program of its own, and
  /// holds on to its slots. Without, the last program does everything, and needs fewer.
  std::optional<CompiledMargin> compile(bool hoist) {
    hoist_ = hoist;
    const std::array programs{steps_of(kVariables), steps_of(kTime), steps_of(kProcesses)};
    plan_slots(programs);

    CompiledMargin margin{{}, {}, {}, {}, changes()};
    if (!emit(programs[0], margin.once) || !emit(programs[1], margin.of_time) ||
        !emit(programs[2], margin.rest))
      return std::nullopt;
    for (const Step& step : programs[1]) {
      if (kept_[step.result]) margin.time_slots.push_back(slots_[step.result]);
    }
    return margin;
  }

 private:
  bool is_computed(Id id) const { return id >= graph_.inputs() && !graph_.is_constant(id); }

  /// Names the program that computes a node.
  Dependence program_of(Id id) const {
    const bool hoisted = hoist_ && (depends_[id] == kVariables || depends_[id] == kTime);
    return hoisted ? static_cast<Dependence>(depends_[id]) : kProcesses;
  }

  std::vector<Step> steps_of(Dependence program) const {
    std::vector<size_t> uses(graph_.size());
    for (Id id = 0; id <= result_; ++id) {
      for (const Id operand : graph_[id].operands) uses[operand] += needed_[id] ? 1 : 0;
    }
    std::vector<Step> steps;
    for (Id id = 0; id <= result_; ++id) {
      if (!needed_[id] || !is_computed(id) || program_of(id) != program) continue;
      const Step step{graph_[id].operation, graph_[id].operands, id};
      const bool has_last_to_itself = !steps.empty() && uses[steps.back().result] == 1;
      if (!has_last_to_itself || !fuse(steps.back(), step)) steps.push_back(step);
    }
    if (program == kProcesses && steps.empty()) steps.push_back({Operation::copy, {result_}, graph_.size()});
    return steps;
  }

  /// Takes a sum or a difference into the product before it.
  static bool fuse(Step& product, const Step& next) {
    const bool is_sum = next.operation == Operation::add;
    if (product.operation != Operation::multiply || (!is_sum && next.operation != Operation::subtract) ||
        !contains(next.operands, product.result))
      return false;
    const bool comes_first = next.operands[0] == product.result;
    product.operation = comes_first ? Operation::product_minus : Operation::minus_product;
    if (is_sum) product.operation = Operation::product_plus;
    product.operands.push_back(next.operands[comes_first ? 1 : 0]);
    product.result = next.result;
    return true;
  }

  /// Gives the inputs their slots, and counts how often each other value is read from one.
  void plan_slots(const std::array<std::vector<Step>, 3>& programs) {
    reads_.assign(graph_.size() + 1, 0);
    kept_.assign(graph_.size() + 1, false);
    slots_.assign(graph_.size() + 1, Instruction::kUnsaved);
    u32 first_free = kernel::kFirstProcessSlot;
    for (Id id = 0; id < graph_.inputs(); ++id) {
      kept_[id] = true;
      if (depends_[id] == kTime) slots_[id] = kernel::kTimeSlot;
      if (depends_[id] == kVariables) slots_[id] = kernel::kWorkingSlots + static_cast<u32>(id) - 1;
      if (depends_[id] == kProcesses) slots_[id] = first_free++;
    }
    free_.clear();
    for (u32 slot = kernel::kWorkingSlots; slot-- > first_free;) free_.push_back(slot);

    for (const std::vector<Step>& steps : programs) {
      for (size_t i = 0; i < steps.size(); ++i) {
        for (const Id operand : steps[i].operands) {
          if (!is_computed(operand) || is_latest(steps, i, operand)) continue;
          ++reads_[operand];
          if (&steps == &programs.back() && program_of(operand) != kProcesses) kept_[operand] = true;
        }
      }
    }
  }

  static bool is_latest(const std::vector<Step>& steps, size_t i, Id operand) {
    return i > 0 && steps[i - 1].result == operand;
  }

  bool emit(const std::vector<Step>& steps, std::vector<Instruction>& code) {
    for (size_t i = 0; i < steps.size(); ++i) {
      const Step& step = steps[i];
      Instruction instruction{step.operation, Instruction::kUnsaved, {}};
      for (size_t k = 0; k < step.operands.size(); ++k) {
        if (!is_latest(steps, i, step.operands[k])) instruction.operands[k] = read(step.operands[k]);
      }
      if (reads_[step.result] > 0) {
        if (free_.empty()) return false;
        instruction.result = slots_[step.result] = free_.back();
        free_.pop_back();
      }
      code.push_back(instruction);
    }
    return true;
  }

  /// The last reading of a value frees its slot.
  Operand read(Id id) {
    if (graph_.is_constant(id))
      return {Operand::kConstant, std::bit_cast<u32>(static_cast<float>(graph_[id].value))};
    if (!kept_[id] && --reads_[id] == 0) free_.push_back(slots_[id]);
    const bool is_fixed = depends_[id] == kVariables && (id <= variables_ || hoist_);
    return {is_fixed ? Operand::kFixed : Operand::kChanging, slots_[id]};
  }

  const ExpressionGraph& graph_;
  Id result_;
  size_t variables_;
  std::vector<bool> needed_;
  std::vector<unsigned> depends_;

  bool hoist_ = false;
  std::vector<size_t> reads_;
  std::vector<bool> kept_;
  std::vector<u32> slots_, free_;
};

kernel::Program store_program(const std::vector<Instruction>& code, std::vector<float>& table) {
  const kernel::Program program{static_cast<u32>(table.size()), static_cast<u32>(code.size())};
  for (const Instruction& instruction : code) {
    const auto floats = std::bit_cast<std::array<float, kernel::kInstructionFloats>>(instruction);
    table.insert(table.end(), floats.begin(), floats.end());
  }
  return program;
}

/// Its rows are to follow in the table.
kernel::Timetable begin_timetable(const std::vector<u32>& slots, std::vector<float>& table) {
  const auto offset = static_cast<u32>(table.size());
  for (const u32 slot : slots) table.push_back(static_cast<float>(slot));
  return {static_cast<u32>(slots.size()), offset, static_cast<u32>(table.size())};
}

}  // namespace

kernel::Formula CompiledMargin::store(std::vector<float>& table) const {
  return {store_program(once, table), store_program(of_time, table), store_program(rest, table)};
}

kernel::Timetable CompiledMargin::store_values_at(const std::vector<float>& times,
                                                  std::vector<float>& table) const {
  std::vector<float> code;
  const kernel::Program program = store_program(of_time, code);
  const kernel::Timetable timetable = begin_timetable(time_slots, table);
  std::array<float, kernel::kWorkingSlots> values{};
  for (const float time : times) {
    values[kernel::kTimeSlot] = time;
    program.run(kernel::ValueSlots<float>{values.data()}, code.data());
    for (const u32 slot : time_slots) table.push_back(values[slot]);
  }
  return timetable;
}

kernel::Timetable CompiledMargin::store_ranges(float horizon, std::vector<float>& table) const {
  // Piece by piece, which is tighter where the time comes in more than once.
  constexpr int kPieces = 64;
  std::vector<float> code;
  const kernel::Program program = store_program(of_time, code);
  std::array<float, kernel::kWorkingSlots> lower{};
  std::array<float, kernel::kWorkingSlots> upper{};
  std::vector<kernel::Bounds<float>> ranges(time_slots.size());
  for (int piece = 0; piece < kPieces; ++piece) {
    lower[kernel::kTimeSlot] = horizon * (static_cast<float>(piece) / kPieces);
    upper[kernel::kTimeSlot] = horizon * (static_cast<float>(piece + 1) / kPieces);
    program.run(kernel::BoundSlots<float>{lower.data(), upper.data()}, code.data());
    for (size_t i = 0; i < ranges.size(); ++i) {
      const kernel::Bounds<float> within{lower[time_slots[i]], upper[time_slots[i]]};
      ranges[i] = piece == 0 ? within : kernel::hull(ranges[i], within);
    }
  }

  const kernel::Timetable timetable = begin_timetable(time_slots, table);
  for (const auto& range : ranges) table.push_back(range.lower);
  for (const auto& range : ranges) table.push_back(range.upper);
  return timetable;
}

std::optional<CompiledMargin> compile_margin(const ExpressionGraph& graph, ExpressionGraph::Id result,
                                             size_t variables) {
  Compiler compiler(graph, result, variables);
  auto margin = compiler.compile(compiler.changes());
  return margin ? margin : compiler.compile(false);
}

}  // namespace spall
