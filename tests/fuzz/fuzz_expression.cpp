// Any text as a margin: the parser gives an InputError, or a program that gives a value and bounds.
#include "host/models/limit_state/compiler.h"
#include "host/models/limit_state/parser.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data,
                                      std::size_t size) {  // NOLINT(readability-identifier-naming)
  using namespace spall;
  const std::string text(data, data + size);
  const size_t cut = text.find(';');
  ExpressionGraph graph(3);
  ExpressionParser parser(graph);
  parser.define("x", 1);
  parser.define("p", 2);
  parser.define("e", text.substr(cut + 1), "e");
  try {
    const auto result = parser.parse(text.substr(0, cut), "margin");
    graph.evaluate(result, {1, 2, 3});
    const auto compiled = compile_margin(graph, result, 1);
    if (!compiled) return 0;
    std::vector<float> table;
    const kernel::Formula formula = compiled->store(table);
    std::array<float, kernel::kSlots> lower{1, 2};
    std::array<float, kernel::kWorkingSlots> upper{2, 3};
    formula.once.run(kernel::ValueSlots<float>{lower.data()}, table.data());
    formula.margin(kernel::ValueSlots<float>{lower.data()}, table.data());
    formula.margin(kernel::BoundSlots<float>{lower.data(), upper.data()}, table.data());
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
