// From an expression graph to the register programs of kernel::Program.
#pragma once

#include "host/models/limit_state/graph.h"

namespace spall {

struct CompiledMargin {
  std::vector<float> once, always;  ///< encoded instructions
  kernel::u32 result;               ///< its register
  bool changes;                     ///< whether the margin depends on the time or on a process
};

/// Input i sits in register i. Inputs 1 to `variables` keep their value through a life, and what
/// depends on them alone is computed once. Empty if the registers do not suffice.
std::optional<CompiledMargin> compile_margin(const ExpressionGraph& graph, ExpressionGraph::Id result,
                                             size_t variables);

}  // namespace spall
