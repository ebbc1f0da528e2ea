// From an expression graph to the programs of kernel::Formula.
#pragma once

#include "host/models/limit_state/graph.h"
#include "kernels/formula/program.h"

namespace spall {

struct CompiledMargin {
  std::vector<kernel::Instruction> once, of_time, rest;
  std::vector<kernel::u32> time_slots;  ///< those that `of_time` fills for `rest`
  bool changes;                         ///< whether the margin depends on the time or on a process

  /// Appends the programs to a kernel's table.
  kernel::Formula store(std::vector<float>& table) const;
  /// The same with what `of_time` gives at each of the times, a row for each.
  kernel::Timetable store_values_at(const std::vector<float>& times, std::vector<float>& table) const;
  /// The same with two rows: the lower and the upper bounds over all times up to the horizon.
  kernel::Timetable store_ranges(float horizon, std::vector<float>& table) const;
};

/// The graph's inputs are the time, `variables` that keep their value through a life, and the processes.
/// Empty if the slots do not suffice.
std::optional<CompiledMargin> compile_margin(const ExpressionGraph& graph, ExpressionGraph::Id result,
                                             size_t variables);

}  // namespace spall
