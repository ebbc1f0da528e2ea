#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <numbers>

#include "tests/models/formula.h"

namespace spall {
namespace {

struct Evaluated {
  double by_graph;
  float by_program;
  size_t instructions_each_time;
};

Evaluated evaluate_text(const std::string& text, float time = 2, float x = 3) {
  TestFormula formula(text);
  formula.begin_life(x);
  formula.at(time + 1);  // the second pass must find what the first one needed
  return {formula.in_double(time, x), formula.at(time), formula.compiled.rest.size()};
}

TEST(Expression, FollowsTheRulesOfArithmetic) {
  const std::map<std::string, double> cases{
      {"1 + x * t", 7},
      {"-x^2", -9},
      {"t^x^2", 512},
      {"t**-1", 0.5},
      {"x - t - 1", 0},
      {"12 / x / t", 2},
      {"min(x, t, 5) + max(x, -t)", 5},
      {"(-t)^x", -8},
      {"sqrt(abs(-x * x))", 3},
      {"exp(log(x))", 3},
      {"erfc(t - 2)", 1},
      {"x^1.5", std::pow(3, 1.5)},
      {"4", 4},
      {"(t - 2)^0", 1},
      {"sin(x) + cos(t) * tan(x)", std::sin(3) + std::cos(2) * std::tan(3)},
      {"asin(1 / x) - acos(1 / t) + atan(x)", std::asin(1.0 / 3) - std::acos(0.5) + std::atan(3)},
      {"atan2(-t, -x)", std::atan2(-2, -3)},
      {"atan2(-(t - 2), -x) + atan2(t - 2, -(t - 2))", std::numbers::pi},
      {"tanh(t) + erf(-1 / x) + log10(x)", std::tanh(2) + std::erf(-1.0 / 3) + std::log10(3)},
      {"floor(-x / t)", -2},
      {"(t < x) + 2 * (t < 2) + 4 * (t <= 2) + 8 * (x > t) + 16 * (t >= x)", 13},
      {"1 + t >= x * 1", 1},
      {"if(t - x, 5, 6) + if(t > x, 10, 20)", 25},
      {"if(t > 5, sqrt(t - 5), x)", 3},
      {"if(0 > 1, 1 / 0, x) + if(1, t, log(0))", 5},
      {"x * t - 1 + (1 - t * t * x)", -6}};
  for (const auto& [text, expected] : cases) {
    EXPECT_NEAR(evaluate_text(text).by_graph, expected, 1e-12) << text;
    EXPECT_NEAR(evaluate_text(text).by_program, expected, 2e-6 * (1 + std::abs(expected))) << text;
  }
}

TEST(Expression, NothingHidesANan) {
  for (const char* text :
       {"min(sqrt(-x), 1)", "max(1, log(-x))", "max(log(-x), 1)",    "exp(sqrt(-x))",
        "erfc(log(-t))",    "(-x)^0.3",        "sqrt(-x)^0",         "abs((x - 3) / (t - 2))",
        "sqrt(-x) < 1",     "1 >= log(-t)",    "if(sqrt(-x), 1, 1)", "if(t, log(-t), 1)",
        "asin(x)",          "acos(-t)",        "sin(1 / (t - 2))",   "atan2(1, sqrt(-x))",
        "tanh(log(-t))",    "erf(log(-t))",    "floor(log(-t))",     "atan(log(-t))"}) {
    EXPECT_TRUE(std::isnan(evaluate_text(text).by_program) && std::isnan(evaluate_text(text).by_graph))
        << text;
  }
}

TEST(Expression, FoldsConstantsAndHoistsWhatDoesNotChange) {
  EXPECT_EQ(evaluate_text("t * (2 * pi / 4 + exp(x) * exp(x))").instructions_each_time, 1U);
}

TEST(Expression, FusesProductsAndSavesOnlyWhatIsNeededLater) {
  const CompiledMargin compiled = TestFormula("(x - t^0.3 * p) * q + sin(t)").compiled;
  EXPECT_EQ(compiled.time_slots.size(), 2U);
  ASSERT_EQ(compiled.rest.size(), 2U);
  for (const kernel::Instruction& instruction : compiled.rest)
    EXPECT_EQ(instruction.result, kernel::Instruction::kUnsaved);
}

TEST(Expression, LongSumsFitTheSlots) {
  std::string text = "0";
  for (int i = 1; i <= 1000; ++i) text += fmt::format(" + t * (x + {})", i);
  EXPECT_EQ(evaluate_text(text).by_program, 2 * (3000 + 500500));
}

TEST(Expression, NestingStopsAtTheLimit) {
  EXPECT_EQ(evaluate_text(std::string(200, '(') + "x" + std::string(200, ')')).by_graph, 3);
  EXPECT_THROW(evaluate_text(std::string(201, '(') + "x" + std::string(201, ')')), InputError);
  EXPECT_THROW(evaluate_text(std::string(100'000, '-') + "x"), InputError);
}

/// Text and value together, from operations that are exact on small whole numbers.
std::pair<std::string, double> random_expression(int depth) {
  const int kind = *rc::gen::inRange(depth == 0 ? 5 : 0, 8);
  if (kind >= 5)
    return std::array<std::pair<std::string, double>, 3>{
        {{"t", 2}, {"x", 3}, {"1", 1}}}[static_cast<size_t>(kind - 5)];
  const auto [a, first] = random_expression(depth - 1);
  const auto [b, second] = random_expression(depth - 1);
  const std::array values{first + second, first - second, first * second, std::min(first, second),
                          std::max(first, second)};
  const std::array forms{"({} + {})", "({} - {})", "({} * {})", "min({}, {})", "max({}, {})"};
  return {fmt::format(fmt::runtime(forms[static_cast<size_t>(kind)]), a, b),
          values[static_cast<size_t>(kind)]};
}

RC_GTEST_PROP(Expression, CompiledProgramsKeepTheValue, ()) {
  const auto [text, expected] = *rc::gen::resize(100, rc::gen::exec([] { return random_expression(3); }));
  RC_ASSERT(double{evaluate_text(text).by_program} == expected);
}

}  // namespace
}  // namespace spall
