// The bounds of a formula hold every value that the kernels compute within them.
#include <gtest/gtest.h>

#include <random>

#include "tests/models/formula.h"

namespace spall {
namespace {

using FloatRange = TestFormula::Range;

class RandomFormulas {
 public:
  explicit RandomFormulas(unsigned seed) : random_(seed) {}

  std::string text(int depth) {
    static const Names kLeaves{"t", "t", "p", "p", "q", "x", "0", "1", "2", "-3", "0.5", "1e30"};
    static const Names kForms{"({} + {})",   "({} - {})",      "({} * {})",         "({} / {})",
                              "(1 / {})",    "({} * {} + {})", "({2} - {0} * {1})", "(-{})",
                              "({})^2",      "({})^3",         "({})^-2",           "({})^17",
                              "({})^-18",    "({})^0.3",       "({})^({})",         "({})^x",
                              "min({}, {})", "max({}, {})",    "max(0, {})",        "abs({})",
                              "floor({})",   "sqrt({})",       "exp({})",           "log({})",
                              "log10({})",   "erf({})",        "erfc({})",          "tanh({})",
                              "sin({})",     "cos({})",        "tan({})",           "asin({})",
                              "acos({})",    "atan({})",       "atan2({}, {})",     "({} < {})",
                              "({} >= {})",  "if({}, {}, {})", "if({} > {}, {}, 0)"};
    if (depth == 0) return one_of(kLeaves);
    const std::array parts{text(depth - 1), text(one_of(std::vector{0, depth - 1})),
                           text(one_of(std::vector{0, depth - 1}))};
    return fmt::format(fmt::runtime(one_of(kForms)), parts[0], parts[1], parts[2]);
  }

  /// Often one at which some function is special.
  float number() {
    static const std::vector<float> kSpecial{
        0.0F, 0.0F,  -0.0F, 1,    -1,    2,      -3,    kernel::kPi, kernel::kPi / 2, -kernel::kPi / 2,
        9.1F, 88.7F, -86,   1e6F, 3e38F, -3e38F, 1e-40F};
    if (share() < 0.35F) return one_of(kSpecial);
    return (2 * share() - 1) * one_of(std::vector{1e-20F, 1e-3F, 1.0F, 1.0F, 4.0F, 4.0F, 100.0F, 1e7F});
  }

  FloatRange range() {
    const float end = number();
    const float near = end + share() * one_of(std::vector{0.0F, 4e-7F * end, 1e-4F, 0.3F});
    return kernel::spanning(end, share() < 0.5F ? near : number());
  }

  /// An end, its neighbour, a special number or any other.
  float within(const FloatRange& box) {
    const float between =
        box.lower * 0.5F + box.upper * 0.5F + (box.upper * 0.5F - box.lower * 0.5F) * (2 * share() - 1);
    const float value =
        one_of(std::vector{box.lower, box.upper, std::nextafter(box.lower, box.upper),
                           std::nextafter(box.upper, box.lower), number(), number(), between, between});
    return holds(box, value) ? value : box.lower;
  }

  /// With -0 below +0.
  static bool holds(const FloatRange& box, float value) {
    return !std::isnan(value) && std::is_lteq(std::strong_order(box.lower, value)) &&
           std::is_lteq(std::strong_order(value, box.upper));
  }

 private:
  float share() { return static_cast<float>(random_() >> 8) * 0x1p-24F; }

  template <class T>
  T one_of(const std::vector<T>& choices) {
    return choices[random_() % choices.size()];
  }

  std::mt19937 random_;
};

TEST(Bounds, HoldEveryValueOfRandomFormulasInRandomBoxes) {
  RandomFormulas random(1);
  int known = 0;
  int with_nan = 0;
  for (int i = 0; i < 3000; ++i) {
    const std::string text = random.text(1 + i % 4);
    std::optional<TestFormula> formula;
    try {
      formula.emplace(text);
    } catch (const InputError&) {  // a constant part is not a number
      continue;
    }
    for (int box = 0; box < 12; ++box) {
      const float x = random.number();
      const bool whole_life = box == 0;
      const FloatRange t = whole_life ? FloatRange{0, 3} : random.range();
      const FloatRange p = random.range();
      const FloatRange q = random.range();
      formula->begin_life(x);
      const FloatRange bounds = whole_life ? formula->over_life(t.upper, p, q) : formula->over(t, p, q);
      known += bounds.known() ? 1 : 0;
      for (int point = 0; point < 20; ++point) {
        const std::array at{random.within(t), random.within(p), random.within(q)};
        const float value = formula->at(at[0], at[1], at[2]);
        with_nan += std::isnan(value) ? 1 : 0;
        ASSERT_TRUE(bounds.known() ? RandomFormulas::holds(bounds, value) : !bounds.positive())
            << fmt::format(
                   "{} is {} at x = {} and t, p, q = {}, outside [{}, {}] for [{}, {}], [{}, {}], [{}, {}]",
                   text, value, x, at, bounds.lower, bounds.upper, t.lower, t.upper, p.lower, p.upper,
                   q.lower, q.upper);
      }
    }
  }
  // Bounds that said nothing would pass too, and so would boxes that met no NaN.
  EXPECT_GT(known, 18'000);
  EXPECT_GT(with_nan, 20'000);
}

TEST(Bounds, AreTightWhereUsersNeedThem) {
  struct Case {
    const char* text;
    FloatRange time, expected;
  };
  for (const auto& [text, time, expected] :
       std::vector<Case>{{"(t - 1)^2", {0, 3}, {0, 4}},
                         {"erfc(x / sqrt(t))", {0, 9}, {0, 0.1572992F}},
                         {"erfc(x / sqrt(max(0, t - 5)))", {0, 4}, {0, 0}},
                         {"sqrt(1 - exp(-max(t - 5, 0)))", {0, 4}, {0, 0}},
                         {"1 / (1 + exp(100 * (t - 5)))", {0, 9}, {0, 1}},
                         {"if(t > 5, sqrt(t - 5), x)", {0, 4}, {3, 3}},
                         {"t^0.5 + t^1.5", {0, 4}, {0, 10}},
                         {"sin(t)", {1, 4}, {-0.7568025F, 1}},
                         {"t - floor(t)", {2.25F, 2.5F}, {0.25F, 0.5F}}}) {
    TestFormula formula(text);
    formula.begin_life(3);
    const FloatRange bounds = formula.over(time);
    EXPECT_NEAR(bounds.lower, expected.lower, 1e-4) << text;
    EXPECT_NEAR(bounds.upper, expected.upper, 1e-4) << text;
  }
}

}  // namespace
}  // namespace spall
