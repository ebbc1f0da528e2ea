// The error bounds stated in kernels/lanes/elementary.h, against the C library in double.
#include "host/base/chart.h"
#include "tests/kernels/probing.h"

namespace spall {
namespace {

using kernel::Probe;

std::vector<float> linear_range(double low, double high) {
  return map_to_vector(evenly_spaced(low, high, 100'003), single);
}

std::vector<float> log_range(double low, double high) {
  return map_to_vector(evenly_spaced(std::log(std::abs(low)), std::log(std::abs(high)), 100'003),
                       [&](double x) { return single(std::copysign(std::exp(x), low)); });
}

double worst_error(Probe::What what, const std::vector<float>& arguments, const Function& truth) {
  const std::vector<float> values = probe_at({what}, arguments);
  double worst = 0;
  for (size_t i = 0; i < values.size(); ++i) {
    const double expected = truth(arguments[i]);
    if (values[i] != expected)
      worst = std::max(worst, std::isnan(values[i]) ? 1 : std::abs(values[i] / expected - 1));
  }
  return worst;
}

TEST(Elementary, Log) {
  for (const auto& range : {log_range(1.2e-38, 3e38), linear_range(0.5, 2)})
    EXPECT_LT(worst_error(Probe::kLog, range, [](double x) { return std::log(x); }), 2e-7);
}

TEST(Elementary, Log1p) {
  for (const auto& range : {log_range(1e-30, 1e37), log_range(-1e-30, -0.9999999), linear_range(-0.99, 3)}) {
    EXPECT_LT(worst_error(Probe::kLog1p, range, [](double x) { return std::log1p(x); }), 2e-7);
  }
}

TEST(Elementary, Exp) {
  EXPECT_LT(worst_error(Probe::kExp, linear_range(-86, 88.69), [](double x) { return std::exp(x); }), 2e-7);
  const auto edges = probe_at({Probe::kExp}, {-87, -3e38F, 100, 3e38F});
  EXPECT_EQ(edges[0], 0);
  EXPECT_EQ(edges[1], 0);
  EXPECT_TRUE(std::isfinite(edges[2]) && edges[2] > 3e38F && edges[3] == edges[2]);
}

TEST(Elementary, Expm1) {
  for (const auto& range : {log_range(1e-30, 88), log_range(-1e-30, -100), linear_range(-1, 1)}) {
    EXPECT_LT(worst_error(Probe::kExpm1, range, [](double x) { return std::expm1(x); }), 4e-7);
  }
}

TEST(Elementary, Erfc) {
  EXPECT_LT(worst_error(Probe::kErfc, linear_range(-11, 9.1), [](double x) { return std::erfc(x); }), 6e-7);
}

TEST(Elementary, NormalFromTail) {
  for (const auto& range : {log_range(1e-37, 0.5), linear_range(0.001, 0.9999999)}) {
    EXPECT_LT(worst_error(Probe::kNormalFromTail, range, [](double tail) { return -normal_quantile(tail); }),
              5e-7);
  }
}

}  // namespace
}  // namespace spall
