// The error bounds stated in kernels/lanes/, against the C library in double.
#include <numbers>
#include <random>

#include "host/base/chart.h"
#include "tests/kernels/probing.h"

namespace spall {
namespace {

using kernel::LaneProbe;

std::vector<float> linear_range(double low, double high) {
  return map_to_vector(evenly_spaced(low, high, 100'003), single);
}

std::vector<float> log_range(double low, double high) {
  return map_to_vector(evenly_spaced(std::log(std::abs(low)), std::log(std::abs(high)), 100'003),
                       [&](double x) { return single(std::copysign(std::exp(x), low)); });
}

double worst_error(const LaneProbe& kernel, const std::vector<float>& arguments, const Function& truth) {
  const std::vector<float> values = probe_at(kernel, arguments);
  double worst = 0;
  for (size_t i = 0; i < values.size(); ++i) {
    const double expected = truth(arguments[i]);
    if (values[i] != expected)
      worst = std::max(worst, std::isnan(values[i]) ? 1 : std::abs(values[i] / expected - 1));
  }
  return worst;
}

double worst_error(LaneProbe::What what, const std::vector<float>& arguments, const Function& truth) {
  return worst_error(LaneProbe{what}, arguments, truth);
}

/// Over the ranges together and in a shuffled order, so that the back ends are compared on all parts of them.
double worst_error(kernel::Operation operation, const std::vector<std::vector<float>>& ranges,
                   const Function& truth, float second = 0) {
  std::vector<float> arguments;
  for (const auto& range : ranges) arguments.insert(arguments.end(), range.begin(), range.end());
  std::shuffle(arguments.begin(), arguments.end(), std::mt19937(1));
  return worst_error(LaneProbe{.what = LaneProbe::kOperation, .second = second, .operation = operation},
                     arguments, truth);
}

TEST(Elementary, SinCosAndTan) {
  using kernel::Operation;
  std::vector<float> near_zeros;
  for (int quarter = 1; quarter < 636'000; quarter += 5)
    near_zeros.push_back(single(quarter * std::numbers::pi / 2));
  const std::vector ranges{linear_range(-7, 7), log_range(1e-30, 1e6), linear_range(-1e6, 1e6), near_zeros};
  EXPECT_LT(worst_error(Operation::sin, ranges, [](double x) { return std::sin(x); }), 2e-7);
  EXPECT_LT(worst_error(Operation::cos, ranges, [](double x) { return std::cos(x); }), 2e-7);
  EXPECT_LT(worst_error(Operation::tan, ranges, [](double x) { return std::tan(x); }), 4e-7);

  const std::vector<float> large = log_range(1e6, 3e38);
  const std::vector<float> sines =
      probe_at({.what = LaneProbe::kOperation, .operation = Operation::sin}, large);
  for (size_t i = 0; i < large.size(); ++i)
    ASSERT_TRUE(std::abs(sines[i]) <= 1 && std::abs(sines[i] - std::sin(double{large[i]})) < 2e-7 * large[i])
        << large[i];
}

TEST(Elementary, InverseCircularFunctions) {
  using kernel::Operation;
  const std::vector unit{linear_range(-1, 1), log_range(1e-30, 1), linear_range(0.999, 1)};
  EXPECT_LT(worst_error(Operation::asin, unit, [](double x) { return std::asin(x); }), 4e-7);
  EXPECT_LT(worst_error(Operation::acos, unit, [](double x) { return std::acos(x); }), 4e-7);
  const std::vector any{linear_range(-5, 5), log_range(1e-30, 1e30)};
  EXPECT_LT(worst_error(Operation::atan, any, [](double x) { return std::atan(x); }), 3e-7);
  for (const float x : {-3.0F, 0.0F, 0.7F})
    EXPECT_LT(worst_error(
                  Operation::atan2, any, [&](double y) { return std::atan2(y, double{x}); }, x),
              3e-7);
}

TEST(Elementary, TanhErfAndLog10) {
  using kernel::Operation;
  const std::vector any{linear_range(-5, 5), log_range(1e-30, 1e30)};
  EXPECT_LT(worst_error(Operation::tanh, any, [](double x) { return std::tanh(x); }), 5e-7);
  EXPECT_LT(worst_error(Operation::erf, any, [](double x) { return std::erf(x); }), 3e-7);
  EXPECT_LT(worst_error(Operation::log10, {linear_range(0.1, 3), log_range(1e-44, 3e38)},
                        [](double x) { return std::log10(x); }),
            3e-7);
}

TEST(Elementary, Log) {
  for (const auto& range : {log_range(1.2e-38, 3e38), linear_range(0.5, 2)})
    EXPECT_LT(worst_error(LaneProbe::kLog, range, [](double x) { return std::log(x); }), 2e-7);
}

TEST(Elementary, Log1p) {
  for (const auto& range : {log_range(1e-30, 1e37), log_range(-1e-30, -0.9999999), linear_range(-0.99, 3)}) {
    EXPECT_LT(worst_error(LaneProbe::kLog1p, range, [](double x) { return std::log1p(x); }), 2e-7);
  }
}

TEST(Elementary, Exp) {
  EXPECT_LT(worst_error(LaneProbe::kExp, linear_range(-86, 88.69), [](double x) { return std::exp(x); }),
            2e-7);
  const auto edges = probe_at({LaneProbe::kExp}, {-87, -3e38F, 100, 3e38F});
  EXPECT_EQ(edges[0], 0);
  EXPECT_EQ(edges[1], 0);
  EXPECT_TRUE(std::isfinite(edges[2]) && edges[2] > 3e38F && edges[3] == edges[2]);
}

TEST(Elementary, Expm1) {
  for (const auto& range : {log_range(1e-30, 88), log_range(-1e-30, -100), linear_range(-1, 1)}) {
    EXPECT_LT(worst_error(LaneProbe::kExpm1, range, [](double x) { return std::expm1(x); }), 4e-7);
  }
}

TEST(Elementary, Erfc) {
  EXPECT_LT(worst_error(LaneProbe::kErfc, linear_range(-11, 9.1), [](double x) { return std::erfc(x); }),
            6e-7);
}

TEST(Elementary, NormalFromTail) {
  for (const auto& range : {log_range(1e-37, 0.5), linear_range(0.001, 0.9999999)}) {
    EXPECT_LT(
        worst_error(LaneProbe::kNormalFromTail, range, [](double tail) { return -normal_quantile(tail); }),
        5e-7);
  }
}

}  // namespace
}  // namespace spall
