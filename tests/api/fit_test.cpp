#include <iomanip>
#include <random>
#include <sstream>

#include "tests/api/support.h"

namespace api_test {
namespace {

using FitApi = InFolder;
using Numbers = std::vector<double>;
using Texts = std::vector<std::string>;

/// Synthetic gamma paths, the same in memory and as CSV.
struct Readings {
  Readings() {
    std::mt19937_64 random(1);
    std::ostringstream text;
    text << std::setprecision(17) << "unit,time (year),value\n";
    Texts units;
    Numbers times;
    Numbers values;
    for (const std::string unit : {"A", "B", "C", "D"}) {
      double level = 0;
      for (int time = 0; time <= 12; ++time) {
        if (time > 0) level += std::gamma_distribution<>(3, 0.5)(random);
        units.push_back(unit);
        times.push_back(time);
        values.push_back(level);
        text << unit << ',' << time << ',' << level << '\n';
      }
      mean_rate += level / 48;
    }
    frame.columns = {{"unit", units}, {"time (year)", times}, {"value", values}};
    csv = text.str();
  }

  spall::DataFrame frame;
  std::string csv;
  double mean_rate = 0;
};

TEST_F(FitApi, ATableInMemoryGivesTheFitOfItsFile) {
  const Readings readings;
  const std::filesystem::path file = write("data.csv", readings.csv);
  EXPECT_EQ(spall::fit_gamma({.data = readings.frame, .power_law = true}).json(),
            spall::fit_gamma({.data = file, .power_law = true}).json());
  EXPECT_EQ(spall::fit_crack_growth({.data = readings.frame}).json(),
            spall::fit_crack_growth({.data = file}).json());
  EXPECT_EQ(spall::forecast({.data = readings.frame, .holdout = 2}).json(),
            spall::forecast({.data = file, .holdout = 2}).json());
  // Numbers in memory have no decimal mark to mistake.
  EXPECT_EQ(spall::fit_gamma({.data = readings.frame, .table = {.decimal = "comma"}}).json(),
            spall::fit_gamma({.data = file}).json());
}

TEST_F(FitApi, AFitBecomesAJob) {
  const Readings readings;
  const spall::FitResult fit =
      spall::fit_gamma({.data = readings.frame, .into = {.failure_level = 30, .horizon = 40}});
  EXPECT_NEAR(fit.estimate("shape").value / fit.estimate("rate").value, readings.mean_rate, 1e-5);
  EXPECT_EQ(fit.observations(), 48U);
  // A gamma process passes a level x after (x / scale + 1/2) / shape on average, once x is many scales.
  EXPECT_NEAR(spall::solve(fit.job()).curve().figures.at("mean_life"),
              (30 * fit.estimate("rate").value + 0.5) / fit.estimate("shape").value, 1e-3);
  EXPECT_TRUE(mentions(refusal([&] { fit.estimate("shap"); }), "did you mean 'shape'"));
  EXPECT_TRUE(mentions(refusal([&] { spall::fit_gamma({readings.frame}).job(); }), "`failure_level`"));
}

TEST_F(FitApi, CoresInMemoryGiveBackTheirProfile) {
  const Numbers depths{2, 6, 12, 20, 30, 45};
  Numbers contents;
  for (const double depth : depths)
    contents.push_back(3 * std::erfc(depth / 1e3 / (2 * std::sqrt(1e-12 * 11 * 365 * 86400))));
  const spall::FitResult fit = spall::fit_chloride(
      {.data = spall::DataFrame{{{"depth (mm)", depths}, {"chloride", contents}}}, .age = 11.0});
  EXPECT_NEAR(fit.estimate("surface").value, 3, 1e-5);
  EXPECT_NEAR(fit.estimate("diffusion_m2_s").value / 1e-12, 1, 1e-5);
  const spall::DataFrame cores = fit.tables().at("cores");
  EXPECT_EQ(std::get<Numbers>(cores.columns.at(1).cells), Numbers{11});
  EXPECT_EQ(std::get<Texts>(cores.columns.back().cells), Texts{"fitted"});
}

TEST_F(FitApi, LivesComeFromAColumnOrFromARun) {
  const spall::DataFrame lives{{{"life", Numbers{1, 2, NAN, 6}}}};
  EXPECT_NEAR(spall::fit_phase_type({.data = lives, .phase_type = {.order = 1}}).estimate("rates.0").value,
              1.0 / 3, 1e-9);
  EXPECT_TRUE(mentions(log.at(0), "skipped 1 missing value (line 3)"));

  // Failures at the first load that comes are exponential, at the rate of the loads.
  const spall::Results run =
      spall::run({.job = constant_capacity({"load.intensity=6", "time.horizon=30"}), .paths = 4000});
  const spall::Estimate rate =
      spall::fit_phase_type({.data = run, .phase_type = {.order = 1}}).estimate("rates.0");
  EXPECT_NEAR(rate.value, 2, 4.5 * 2 / std::sqrt(4000));
}

TEST_F(FitApi, AFaultyFrameIsRefusedWithItsPlace) {
  const auto fault_of = [](const spall::DataFrame& frame) {
    return refusal([&] { spall::fit_extreme({frame}); });
  };
  EXPECT_EQ(fault_of({}), "data: has no columns");
  EXPECT_EQ(fault_of({{{"load", Numbers{}}}}), "data: has no rows of data");
  EXPECT_EQ(fault_of({{{"", Numbers{1}}}}), "data: column 1 has no name");
  EXPECT_EQ(fault_of({{{"a", Numbers{1, 2}}, {"b", Numbers{1}}}}), "data: 'b' has 1 cell, but 'a' has 2");
  EXPECT_EQ(fault_of({{{"load", Numbers{1, 2, INFINITY, 4}}}, "winds"}),
            "winds:3: 'inf' in 'load' is not a number");
}

TEST_F(FitApi, FitsAndForecastsCanBeStopped) {
  const Readings readings;
  EXPECT_THROW(spall::fit_gamma({.data = readings.frame}, stop_at_once), spall::Cancelled);
  EXPECT_THROW(spall::fit_two_stage({.data = readings.frame}, stop_at_once), spall::Cancelled);
  const auto in_training = [](const spall::Progress& progress) {
    return progress.share_done ? spall::Next::stop : spall::Next::go_on;
  };
  EXPECT_THROW(spall::forecast({.data = readings.frame, .method = "bilstm", .restarts = 100}, in_training),
               spall::Cancelled);
}

}  // namespace
}  // namespace api_test
