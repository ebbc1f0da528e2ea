// An expression as a list of operations, each after its operands.
#pragma once

#include "host/base/common.h"
#include "kernels/formula/operations.h"

namespace spall {

class ExpressionGraph {
 public:
  using Operation = kernel::Operation;
  using Id = size_t;

  struct Node {
    Operation operation = Operation::copy;
    std::vector<Id> operands;  ///< none for an input or a constant
    double value = 0;          ///< of a constant
  };

  /// The first nodes are the inputs: 0 is the time.
  explicit ExpressionGraph(size_t inputs) : inputs_(inputs), nodes_(inputs) {}

  Id constant(double value);
  /// Folds constants, turns small whole powers into products, and reuses a node that is there.
  Id apply(Operation operation, const std::vector<Id>& operands);

  size_t inputs() const { return inputs_; }
  size_t size() const { return nodes_.size(); }
  const Node& operator[](Id id) const { return nodes_[id]; }
  bool is_constant(Id id) const { return id >= inputs_ && nodes_[id].operands.empty(); }

  /// Which nodes `result` needs.
  std::vector<bool> needed_by(Id result) const;
  /// In double precision, given the inputs.
  double evaluate(Id result, Values values) const;

 private:
  Id intern(const Node& node);
  Id whole_power(Id base, int exponent);
  /// A quicker form of an operation whose second operand is a constant, if there is one.
  std::optional<Id> simplified(Operation operation, Id first, double second);

  size_t inputs_;
  std::vector<Node> nodes_;
  std::map<std::tuple<Operation, std::vector<Id>, uint64_t>, Id> known_;
};

}  // namespace spall
