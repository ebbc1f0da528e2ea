// A margin's text, compiled and run as the kernels do it. It knows `t`, a variable `x`, and processes `p` and
// `q`.
#pragma once

#include "host/models/limit_state/compiler.h"
#include "host/models/limit_state/parser.h"

namespace spall {

class TestFormula {
 public:
  using Range = kernel::Bounds<float>;

  explicit TestFormula(const std::string& text) {
    ExpressionParser parser(graph_);
    parser.define("x", 1);
    parser.define("p", 2);
    parser.define("q", 3);
    result_ = parser.parse(text, "margin");
    compiled = compile_margin(graph_, result_, 1).value();
    formula_ = compiled.store(table_);
  }

  double in_double(double t, double x, double p = 0, double q = 0) const {
    return graph_.evaluate(result_, {t, x, p, q});
  }

  void begin_life(float x) {
    lower_[kernel::kWorkingSlots] = x;
    formula_.once.run(values(), table_.data());
  }

  float at(float t, float p = 0, float q = 0) {
    std::tie(lower_[0], lower_[1], lower_[2]) = std::tuple(t, p, q);
    return formula_.margin(values(), table_.data());
  }

  Range over(Range t, Range p = {}, Range q = {}) {
    bounds().write(0, t);
    bounds().write(1, p);
    bounds().write(2, q);
    return formula_.margin(bounds(), table_.data());
  }

  /// From time 0, with what depends on the time alone from the host's table.
  Range over_life(float horizon, Range p, Range q) {
    std::vector<float> rows;
    const kernel::Timetable ranges = compiled.store_ranges(horizon, rows);
    bounds().write(0, {0, horizon});
    bounds().write(1, p);
    bounds().write(2, q);
    ranges.load(0, lower_.data(), rows.data());
    ranges.load(1, upper_.data(), rows.data());
    return formula_.rest.run(bounds(), table_.data());
  }

  CompiledMargin compiled{};

 private:
  kernel::ValueSlots<float> values() { return {lower_.data()}; }
  kernel::BoundSlots<float> bounds() { return {lower_.data(), upper_.data()}; }

  ExpressionGraph graph_{4};
  ExpressionGraph::Id result_ = 0;
  std::vector<float> table_;
  kernel::Formula formula_{};
  std::array<float, kernel::kSlots> lower_{};
  std::array<float, kernel::kWorkingSlots> upper_{};
};

}  // namespace spall
