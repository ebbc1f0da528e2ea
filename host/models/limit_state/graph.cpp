#include "host/models/limit_state/graph.h"

#include <bit>

namespace spall {
namespace {

using kernel::Operation;

/// The operations of kernels/formula/operations.h, in double precision.
template <class ValueOf>
double compute(const ExpressionGraph::Node& node, const ValueOf& value_of) {
  const double a = value_of(node.operands.front());
  if (node.operation == Operation::choose) return std::isnan(a) ? a : value_of(node.operands[a != 0 ? 1 : 2]);
  const double b = value_of(node.operands.back());
  if (std::isnan(a) || std::isnan(b)) return kUndefined;
  switch (node.operation) {
    case Operation::negate: return -a;
    case Operation::square: return a * a;
    case Operation::sqrt: return std::sqrt(a);
    case Operation::abs: return std::abs(a);
    case Operation::floor: return std::floor(a);
    case Operation::exp: return std::exp(a);
    case Operation::log: return std::log(a);
    case Operation::log10: return std::log10(a);
    case Operation::erf: return std::erf(a);
    case Operation::erfc: return std::erfc(a);
    case Operation::tanh: return std::tanh(a);
    case Operation::sin: return std::sin(a);
    case Operation::cos: return std::cos(a);
    case Operation::tan: return std::tan(a);
    case Operation::asin: return std::asin(a);
    case Operation::acos: return std::acos(a);
    case Operation::atan: return std::atan(a);
    case Operation::add: return a + b;
    case Operation::subtract: return a - b;
    case Operation::multiply: return a * b;
    case Operation::divide: return a / b;
    case Operation::min: return std::min(a, b);
    case Operation::max: return std::max(a, b);
    case Operation::power: return std::pow(a, b);
    case Operation::atan2: return std::atan2(a == 0 ? 0 : a, b == 0 ? 0 : b);  // a zero has no sign
    case Operation::less: return a < b ? 1 : 0;
    case Operation::less_or_equal: return a <= b ? 1 : 0;
    default: return kUndefined;  // only the compiler makes the others
  }
}

}  // namespace

ExpressionGraph::Id ExpressionGraph::intern(const Node& node) {
  const auto [entry, is_new] =
      known_.try_emplace({node.operation, node.operands, std::bit_cast<uint64_t>(node.value)}, nodes_.size());
  if (is_new) nodes_.push_back(node);
  return entry->second;
}

ExpressionGraph::Id ExpressionGraph::constant(double value) { return intern({Operation::copy, {}, value}); }

ExpressionGraph::Id ExpressionGraph::whole_power(Id base, int exponent) {
  if (exponent < 0) return apply(Operation::divide, {constant(1), whole_power(base, -exponent)});
  if (exponent == 1) return base;
  const Id even = apply(Operation::square, {whole_power(base, exponent / 2)});
  return exponent % 2 == 0 ? even : apply(Operation::multiply, {even, base});
}

std::optional<ExpressionGraph::Id> ExpressionGraph::simplified(Operation operation, Id first, double second) {
  if (operation == Operation::power && second == 0.5) return apply(Operation::sqrt, {first});
  if (operation == Operation::power && second != 0 && std::abs(second) <= 16 && second == std::floor(second))
    return whole_power(first, static_cast<int>(second));
  // Dividing by a power of two is the same as multiplying, which is faster.
  int exponent = 0;
  if (operation == Operation::divide && std::abs(std::frexp(second, &exponent)) == 0.5 &&
      std::abs(exponent) < 100)
    return apply(Operation::multiply, {first, constant(1 / second)});
  return std::nullopt;
}

ExpressionGraph::Id ExpressionGraph::apply(Operation operation, const std::vector<Id>& operands) {
  SPALL_EXPECT(operands.size() == kernel::operands_of(operation));
  const Node node{operation, operands};
  if (std::all_of(operands.begin(), operands.end(), [&](Id id) { return is_constant(id); }))
    return constant(compute(node, [&](Id id) { return nodes_[id].value; }));
  if (operation == Operation::choose && is_constant(operands[0]))
    return operands[nodes_[operands[0]].value != 0 ? 1 : 2];

  // The bounds of a square know that it is not negative.
  if (operation == Operation::multiply && operands[0] == operands[1])
    return apply(Operation::square, {operands[0]});
  if (operands.size() == 2 && is_constant(operands[1])) {
    if (const auto simpler = simplified(operation, operands[0], nodes_[operands[1]].value)) return *simpler;
  }
  return intern(node);
}

std::vector<bool> ExpressionGraph::needed_by(Id result) const {
  std::vector<bool> needed(nodes_.size());
  needed[result] = true;
  for (Id id = result; id >= inputs_; --id) {
    if (!needed[id]) continue;
    for (const Id operand : nodes_[id].operands) needed[operand] = true;
  }
  return needed;
}

double ExpressionGraph::evaluate(Id result, Values values) const {
  values.resize(std::max(inputs_, result + 1));
  const auto value_of = [&](Id id) { return values[id]; };
  for (Id id = inputs_; id <= result; ++id)
    values[id] = is_constant(id) ? nodes_[id].value : compute(nodes_[id], value_of);
  return values[result];
}

}  // namespace spall
