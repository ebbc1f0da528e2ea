// Reads the text of an expression into a graph. The only functions are those of kernel::Operation.
#pragma once

#include "host/models/limit_state/graph.h"

namespace spall {

class ExpressionParser {
 public:
  using Id = ExpressionGraph::Id;

  /// Knows `t` and `pi`.
  explicit ExpressionParser(ExpressionGraph& graph);

  /// Why a user cannot give something this name; empty if they can.
  std::string objection_to(const std::string& name) const;
  void define(const std::string& name, Id node) { names_[name].node = node; }
  /// An expression that is read when it is first used. `place` starts its error messages.
  void define(const std::string& name, std::string text, std::string place);

  /// Throws an InputError that points at the column.
  Id parse(const std::string& text, const std::string& place);
  Id value_of(const std::string& name);

 private:
  class Reader;
  struct Definition {
    std::optional<Id> node;
    std::string text, place;
    bool being_read = false;
  };

  ExpressionGraph& graph_;
  std::map<std::string, Definition> names_;
  int depth_ = 0;
};

}  // namespace spall
