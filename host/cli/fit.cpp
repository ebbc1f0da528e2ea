// The kinds of fit: each declares its options and calls the library.
#include "host/base/file.h"
#include "host/base/log.h"
#include "host/base/text.h"
#include "host/cli/fit_output.h"
#include "host/engine/samples.h"
#include "host/fit/chloride/profiles.h"
#include "host/fit/cracks/crack_corrosion.h"
#include "host/fit/cracks/crack_growth.h"
#include "host/fit/degradation/gamma.h"
#include "host/fit/degradation/two_stage.h"
#include "host/fit/distribution/extreme.h"
#include "host/fit/distribution/phase_type.h"
#include "host/models/chloride/laws.h"
#include "host/store/format.h"
#include "kernels/models/crack_repair.h"

namespace spall {
namespace {

void declare_readings(const Command& command, ReadingOptions& options) {
  command.number("--resolution", options.resolution, Range::positive, "VALUE",
                 "Of the instrument; inferred from the readings otherwise");
  command.choice("--decreases", options.decreases, ReadingOptions::kDecreaseNames,
                 "For a reading below an earlier one: hold it at the highest so far, or leave it out");
}

/// A fit to inspection records.
struct RecordsFit : FitOutput {
  void declare_common(const Command& command) {
    FitOutput::declare(command);
    declare_records(command, records, table);
    declare_job(command);
  }

  void declare_effects(const Command& command) {
    command.texts("--effect", effect_texts, "COLUMN[,KEY=VALUE...]",
                  "A stress effect, with on=, form=, reference=, sign=, stage=; repeatable");
  }

  Records read(std::vector<FittedEffect>* effects = nullptr) {
    prepare();
    if (effects != nullptr)
      records.conditions = condition_columns(*effects = map_to_vector(effect_texts, FittedEffect::parse));
    records.conditions_option = "effect";
    const DataTable loaded = load();
    // Without effects, the groups are regressed on those of their own columns that hold numbers.
    for (const auto& name : records.group) {
      if (effect_texts.empty() && loaded.is_numeric(loaded.column(name, "--group")) &&
          !contains(kUnitNames, lowercase(name)))
        records.conditions.push_back(name);
    }
    if (const auto unit = job_value("time.unit"); unit && unit->is_string()) records.date_unit = *unit;
    return read_records(loaded, records);
  }

  RecordOptions records;
  Names effect_texts;
};

struct GammaFit : RecordsFit {
  void declare(const Command& command) {
    declare_common(command);
    command.flag("--power-law", options.power_law, "Let the mean grow as a power of time");
    declare_effects(command);
    command.texts("--group", records.group, "COLUMN",
                  "Also fit each group alone, and regress their estimates; repeatable");
    command.flag("--rank", options.rank,
                 "Rank every subset of the effects, with and without a power law, by AIC");
    declare_readings(command, options.readings);
    command.flag("--rounded", options.rounded,
                 "Allow for the rounding of every reading, not only of zero increments");
  }
  Exit run() {
    Records data_read = read(&options.effects);
    return finish(fit_gamma(std::move(data_read), options).fit);
  }

  GammaOptions options;
};

struct TwoStageFit : RecordsFit {
  void declare(const Command& command) {
    declare_common(command);
    command.choice("--first-stage", options.weibull, {"gamma", "weibull"},
                   "A gamma process (the default) or a waiting time");
    command.number("--switch-level", options.switch_level, Range::positive, "VALUE",
                   "Where the second stage starts; estimated otherwise");
    declare_effects(command);
    declare_readings(command, options.readings);
  }
  Exit run() {
    Records data_read = read(&options.effects);
    return finish(fit_two_stage(std::move(data_read), options).fit);
  }

  TwoStageOptions options;
};

struct CrackGrowthFit : RecordsFit {
  void declare(const Command& command) {
    declare_common(command);
    command.count("--order", order, 1, kernel::kMaxCrackOrder,
                  "Earlier widths that each depends on; chosen by AIC otherwise");
  }
  Exit run() {
    records.also_units = {"crack"};
    return finish(fit_crack_growth(read(), order));
  }

  size_t order = 0;
};

struct PhaseTypeFit : FitOutput {
  void declare(const Command& command) {
    FitOutput::declare(command);
    command.text("--value", value, "COLUMN", "The column of values");
    declare_phase_type(command, options);
  }

  Fit fit_stored() const {
    const Result result = read_results(data).root;
    if (!result.simulation || result.simulation->samples.failure_times.empty())
      refuse("{}: holds no sampled failure times; 'spall run' by an unweighted method stores them", data);
    const Samples& samples = result.simulation->samples;
    if (!samples.whole &&
        std::count(samples.failure_times.begin(), samples.failure_times.end(), kInfinity) > 0) {
      refuse(
          "{}: its failure times stop at the horizon, and a phase-type fit needs whole lives; run it with a "
          "horizon that every life ends within",
          data);
    }
    return fit_phase_type(
        spread_over_steps(samples.failure_times, *CheckedJob::from_resolved(result.job).model),
        time_label(result.time_unit), options);
  }

  Exit run() {
    prepare();
    return finish(is_hdf5(data) ? fit_stored() : fit_phase_type(read_column(load(), value), options));
  }

  std::string value;
  PhaseTypeOptions options;
};

struct ExtremeFit : FitOutput {
  void declare(const Command& command) {
    FitOutput::declare(command);
    command.text("--value", value, "COLUMN", "The column of maxima");
    command.choice("--family", options.gev, {"gumbel", "gev"}, "gumbel by default");
    command.on_value("--return-periods", "T1,T2,...", "10,50,100,1000 by default",
                     [this](const std::string& given) {
                       options.return_periods = map_to_vector(split(given, ','), [](const std::string& part) {
                         const double period = Command::to_number("--return-periods", part, Range::any);
                         if (period <= 1)
                           refuse("--return-periods: each must be more than 1, got {}", period);
                         return period;
                       });
                     });
    declare_job(command);
  }
  Exit run() {
    prepare();
    return finish(fit_extreme(read_column(load(), value), options));
  }

  std::string value;
  ExtremeOptions options;
};

struct ChlorideFit : FitOutput {
  void declare(const Command& command) {
    FitOutput::declare(command);
    command.text("--unit", columns.unit, "COLUMN", "The column that tells cores apart");
    command.text("--depth", columns.depth, "COLUMN", "The column of depths");
    command.text("--value", columns.value, "COLUMN", "The column of chloride contents");
    command.text("--age", columns.age, "COLUMN|YEARS", "The age of the cores");
    command.text("--depth-unit", columns.depth_unit, "mm|cm|m|in", "From the header otherwise");
    command.flag("--drop-surface", columns.drop_surface, "Leave out each core's shallowest slice");
    command.number("--initial", options.initial, Range::non_negative, "VALUE", "The content cast in (0)");
    declare_job(command);
  }

  std::optional<double> ageing_of_job() const {
    for (const std::string key : {"ageing", "water_cement"}) {
      const auto given = job_value("chloride." + key);
      if (!given) continue;
      Document document(job.empty() ? "--set" : job, {{"chloride", {{key, *given}}}});
      return read_ageing_law(Section(document, "chloride"), key).mean();
    }
    return std::nullopt;
  }

  Exit run() {
    prepare();
    options.ageing = ageing_of_job();
    return finish(fit_chloride(read_cores(load(), columns), options));
  }

  CoreOptions columns;
  ChlorideOptions options;
};

struct CrackCorrosionFit : FitOutput {
  void declare(const Command& command) {
    FitOutput::declare(command);
    declare_history(command, columns, table);
    command.text("--crack", columns.crack, "COLUMN", "The column of crack widths");
    command.text("--current", columns.current, "COLUMN", "The column of corrosion currents");
    command.text("--protected", columns.protection, "COLUMN",
                 "Marks the protected intervals, at their starts");
    declare_readings(command, columns.readings);
    command.count("--bootstrap", options.bootstrap, 0, kMaxCases,
                  "Refits of simulated data, for the errors and intervals");
    command.text("--bootstrap-out", refits, "FILE.csv", "Write the refits, for --cases");
    command.count("--seed", options.seed, 0, std::numeric_limits<std::int64_t>::max(),
                  "For the bootstrap and for missing readings");
    declare_job(command);
  }

  Exit run() {
    prepare();
    check_output(refits, {data});
    if (!refits.empty() && options.bootstrap == 0) options.bootstrap = 200;
    CoupledFit result = fit_crack_corrosion(read_coupled(load(), columns), options);
    finish(result.fit);
    if (refits.empty()) return Exit::done;
    write_file(refits, result.refits.csv());
    note("saved {}", refits);
    return Exit::done;
  }

  CoupledColumns columns;
  CoupledOptions options;
  std::string refits;
};

}  // namespace

void add_fit_command(const Command& parent) {
  const Command fit = parent.subcommand("fit", "Fit a model to measurements");
  add_command<GammaFit>(fit, "gamma", "A gamma process, to readings over time");
  add_command<TwoStageFit>(fit, "two-stage", "Initiation and propagation, to readings over time");
  add_command<PhaseTypeFit>(fit, "phase-type",
                            "A hyper-Erlang law, to a column or to the lives in a results file");
  add_command<ExtremeFit>(fit, "extreme", "A Gumbel or GEV law, to load maxima");
  add_command<ChlorideFit>(fit, "chloride", "Surface content and diffusion coefficient, to cores' profiles");
  add_command<CrackCorrosionFit>(fit, "crack-corrosion",
                                 "The coupled model, to crack widths and corrosion currents");
  add_command<CrackGrowthFit>(fit, "crack-growth", "An autoregression, to crack widths");
}

}  // namespace spall
