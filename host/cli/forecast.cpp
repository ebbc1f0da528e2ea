#include "host/forecast/forecast.h"

#include "host/base/log.h"
#include "host/base/text.h"
#include "host/cli/options.h"
#include "host/cli/printing.h"
#include "host/cli/progress.h"
#include "host/report/svg.h"

namespace spall {
namespace {

struct ForecastCommand {
  void declare(const Command& command) {
    command.text("DATA", data, "FILE", "A table of evenly spaced readings");
    command.choice("--method", options.method, {"linear", "mlp", "bilstm"}, "linear by default");
    command.count("--lags", options.lags, 1, 100, "Readings that each forecast starts from (3)");
    command.count("--steps", options.steps, 1, kMaxPoints, "Readings to forecast (5, or the holdout)");
    command.count("--holdout", options.holdout, 0, kMaxPoints,
                  "Score the forecast on each unit's last readings, unseen in training");
    command.texts("--condition", records.conditions, "COLUMN",
                  "Repeatable; by default the columns that differ only between units");
    command.flag("--no-conditions", no_conditions, "Use the readings alone");
    command.choice("--trend", options.trend, {"auto", "gamma", "two-stage"}, "The mean path under bilstm");
    command.count("--hidden", options.hidden, 1, 1000, "Units in a layer (10 for mlp, 12 for bilstm)");
    command.count("--epochs", options.epochs, 1, 100'000, "The most passes over the readings (up to 300)");
    command.count("--restarts", options.restarts, 1, 100, "Networks to train and average (4)");
    command.count("--seed", options.seed, 0, std::numeric_limits<std::int64_t>::max(),
                  "Seed of the training");
    declare_records(command, records, table);
    declare_table(command, table);
    command.text("--plot", plot, "FILE", "Draw the forecasts, as .svg or .html");
    declare_threads(command, threads);
    printer.declare(command);
  }

  Forecast compute() {
    records.find_conditions = !no_conditions;
    const Records read = read_records(DataTable::load(data, table), records);
    ProgressBar bar;
    options.on_progress = bar.callback();
    return forecast(read, options);
  }

  Exit run() {
    if (!plot.empty()) wants_svg(plot);
    check_output(plot, {data});
    const Forecast result = compute();
    const auto json = [&] {
      Json all{{"method", options.method}, {"lags", options.lags}, {"forecasts", result.forecasts.json()}};
      add_details(all, result.details);
      return all;
    };
    printer.print([&] { return result.forecasts.text(400) + details_text(result.details); },
                  [&] { return result.forecasts; }, json);
    give_warnings(result.details);
    if (plot.empty()) return Exit::done;
    write_charts(plot, result.chart.title, {result.chart});
    note("saved {}", plot);
    return Exit::done;
  }

  std::string data, plot;
  ForecastOptions options;
  RecordOptions records;
  TableOptions table;
  bool no_conditions = false;
  int threads = 0;
  Printer printer;
};

}  // namespace

void add_forecast_command(const Command& parent) {
  add_command<ForecastCommand>(parent, "forecast", "Predict each unit's next readings");
}

}  // namespace spall
