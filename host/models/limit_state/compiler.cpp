#include "host/models/limit_state/compiler.h"

#include <bit>

namespace spall {
namespace {

using kernel::u32;

class Compiler {
  using Id = ExpressionGraph::Id;

 public:
  Compiler(const ExpressionGraph& graph, Id result, size_t variables)
      : graph_(graph), result_(result), needed_(graph.needed_by(result)), changes_(graph.size()) {
    for (Id id = 0; id < graph.size(); ++id) {
      changes_[id] = id < graph.inputs() ? id == 0 || id > variables
                                         : !graph.is_constant(id) &&
                                               (changes_[graph[id].first] || changes_[graph[id].second]);
    }
  }

  /// With `hoist`, all that does not change goes into the first program and holds on to its
  /// register. Without, the second program does everything, and needs fewer registers.
  std::optional<CompiledMargin> compile(bool hoist) {
    count_uses(hoist);
    CompiledMargin margin{{}, {}, 0, changes_[result_]};
    for (const bool first_program : {true, false}) {
      for (Id id = graph_.inputs(); id < graph_.size(); ++id) {
        if (!needed_[id] || (hoist && !changes_[id]) != first_program) continue;
        // A constant is loaded just before its first use, unless it must be kept.
        if (graph_.is_constant(id) && !kept_[id]) continue;
        if (!emit(id, first_program ? margin.once : margin.always)) return std::nullopt;
      }
    }
    margin.result = registers_[result_];
    return margin;
  }

 private:
  static constexpr u32 kUnset = kernel::kMaxRegisters;

  void count_uses(bool hoist) {
    uses_.assign(graph_.size(), 0);
    kept_.assign(graph_.size(), false);
    registers_.assign(graph_.size(), kUnset);
    free_.clear();
    for (u32 r = kernel::kMaxRegisters; r-- > graph_.inputs();) free_.push_back(r);
    kept_[result_] = true;
    for (Id id = 0; id < graph_.size(); ++id) {
      if (id < graph_.inputs()) {
        registers_[id] = static_cast<u32>(id);
        kept_[id] = true;
      } else if (needed_[id] && !graph_.is_constant(id)) {
        for (const Id operand : {graph_[id].first, graph_[id].second}) {
          ++uses_[operand];
          if (hoist && changes_[id] && !changes_[operand]) kept_[operand] = true;
        }
      }
    }
  }

  bool emit(Id id, std::vector<float>& code) {
    if (registers_[id] != kUnset) return true;
    const auto& node = graph_[id];
    u32 operands = 0;
    if (!graph_.is_constant(id)) {
      if (!emit(node.first, code) || !emit(node.second, code)) return false;
      operands = registers_[node.first] << 8 | registers_[node.second];
      release(node.first);
      release(node.second);
    }
    if (free_.empty()) return false;
    registers_[id] = free_.back();
    free_.pop_back();
    code.push_back(
        std::bit_cast<float>(static_cast<u32>(node.operation) << 24 | registers_[id] << 16 | operands));
    code.push_back(static_cast<float>(node.value));
    return true;
  }

  void release(Id id) {
    if (--uses_[id] == 0 && !kept_[id]) free_.push_back(registers_[id]);
  }

  const ExpressionGraph& graph_;
  Id result_;
  std::vector<bool> needed_, changes_, kept_;
  std::vector<size_t> uses_;
  std::vector<u32> registers_, free_;
};

}  // namespace

std::optional<CompiledMargin> compile_margin(const ExpressionGraph& graph, ExpressionGraph::Id result,
                                             size_t variables) {
  Compiler compiler(graph, result, variables);
  auto margin = compiler.compile(true);
  return margin ? margin : compiler.compile(false);
}

}  // namespace spall
