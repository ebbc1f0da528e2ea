// Groups of options that several commands share.
#pragma once

#include "host/cli/command.h"
#include "host/engine/simulate.h"
#include "host/study/cases.h"
#include "host/study/solve.h"
#include "host/table/records.h"

namespace spall {

struct JobOptions {
  void declare(const Command& command);
  /// --paths and --seed.
  void declare_sampling(const Command& command);
  Document load() const;
  /// results/<job name><suffix>.h5
  Path default_output(const std::string& suffix = "") const;

  std::string path;
  Names settings;
  uint64_t paths = 0;
  std::optional<uint64_t> seed;
};

struct HardwareOptions {
  void declare(const Command& command);
  /// Says what `auto` chose, if that is not a GPU.
  Engine start() const;

  Hardware hardware;
  Cluster* cluster = nullptr;
};

struct StoppingOptions {
  void declare(const Command& command);
  void declare_target(const Command& command);
  /// A target with no --paths may run on past the job's count, up to 1e9.
  void lift_path_limit(Document& job, const JobOptions& options) const;

  RunControl control;
  double target_cov = 0;
};

struct OutputOptions {
  void declare(const Command& command, const std::string& help);

  std::string path;
  bool force = false;
};

struct CaseOptions {
  void declare(const Command& command);
  CaseList read() const;
  bool given() const { return !variations.empty() || !file.empty(); }

  Names variations;
  bool one_at_a_time = false;
  std::string file;
  TableOptions table;
};

void declare_threads(const Command& command, int& threads);
void declare_phase_type(const Command& command, PhaseTypeOptions& options);
void declare_solving(const Command& command, SolveOptions& options);
/// --sheet, --decimal and --where.
void declare_table(const Command& command, TableOptions& options);
/// --unit, --time, --time-unit, --date-order and --origin.
template <class Columns>
void declare_history(const Command& command, Columns& columns, TableOptions& table) {
  command.text("--unit", columns.unit, "COLUMN", "The column that tells units apart");
  command.text("--time", columns.time, "COLUMN", "The column of times or dates");
  command.text("--time-unit", columns.time_unit, "UNIT",
               "The unit of the times; dates become days, months or years (the default)");
  command.choice("--date-order", table.date_order, {"dmy", "mdy"}, "For dates such as 03/04/2020");
  command.number("--origin", columns.origin, Range::any, "VALUE", "Add this reading at time 0 to each unit");
}
/// Those, and --value and --layout.
void declare_records(const Command& command, RecordOptions& records, TableOptions& table);

/// Refuses an output that is one of the inputs, or cannot be written.
void check_output(const std::string& output, const Names& inputs);

}  // namespace spall
