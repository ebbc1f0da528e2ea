#include "host/models/limit_state/graph.h"

#include <bit>

namespace spall {
namespace {

double compute(kernel::Operation operation, double a, double b) {
  using Operation = kernel::Operation;
  if (std::isnan(a) || std::isnan(b)) return kUndefined;
  switch (operation) {
    case Operation::add: return a + b;
    case Operation::subtract: return a - b;
    case Operation::multiply: return a * b;
    case Operation::divide: return a / b;
    case Operation::negate: return -a;
    case Operation::power: return std::pow(a, b);
    case Operation::exp: return std::exp(a);
    case Operation::log: return std::log(a);
    case Operation::sqrt: return std::sqrt(a);
    case Operation::erfc: return std::erfc(a);
    case Operation::abs: return std::abs(a);
    case Operation::min: return std::min(a, b);
    case Operation::max: return std::max(a, b);
    case Operation::constant: break;
  }
  return kUndefined;
}

}  // namespace

ExpressionGraph::Id ExpressionGraph::intern(const Node& node) {
  const auto [entry, is_new] = known_.try_emplace(
      {node.operation, node.first, node.second, std::bit_cast<uint64_t>(node.value)}, nodes_.size());
  if (is_new) nodes_.push_back(node);
  return entry->second;
}

ExpressionGraph::Id ExpressionGraph::constant(double value) {
  return intern({Operation::constant, 0, 0, value});
}

ExpressionGraph::Id ExpressionGraph::whole_power(Id base, int exponent) {
  if (exponent < 0) return apply(Operation::divide, constant(1), whole_power(base, -exponent));
  if (exponent == 1) return base;
  const Id half = whole_power(base, exponent / 2);
  const Id even = apply(Operation::multiply, half, half);
  return exponent % 2 == 0 ? even : apply(Operation::multiply, even, base);
}

ExpressionGraph::Id ExpressionGraph::apply(Operation operation, Id first, Id second) {
  if (is_constant(second)) {
    const double value = nodes_[second].value;
    if (is_constant(first)) return constant(compute(operation, nodes_[first].value, value));
    if (operation == Operation::power && value == 0.5) return apply(Operation::sqrt, first, first);
    if (operation == Operation::power && value != 0 && std::abs(value) <= 16 && value == std::floor(value))
      return whole_power(first, static_cast<int>(value));
    // Dividing by a power of two is the same as multiplying, which is faster.
    int exponent = 0;
    if (operation == Operation::divide && std::abs(std::frexp(value, &exponent)) == 0.5 &&
        std::abs(exponent) < 100) {
      return apply(Operation::multiply, first, constant(1 / value));
    }
  }
  return intern({operation, first, second, 0});
}

std::vector<bool> ExpressionGraph::needed_by(Id result) const {
  std::vector<bool> needed(nodes_.size());
  needed[result] = true;
  for (Id id = result; id >= inputs_; --id) {
    if (needed[id] && !is_constant(id)) needed[nodes_[id].first] = needed[nodes_[id].second] = true;
  }
  return needed;
}

double ExpressionGraph::evaluate(Id result, Values values) const {
  values.resize(std::max(inputs_, result + 1));
  for (Id id = inputs_; id <= result; ++id) {
    const Node& node = nodes_[id];
    values[id] =
        is_constant(id) ? node.value : compute(node.operation, values[node.first], values[node.second]);
  }
  return values[result];
}

}  // namespace spall
