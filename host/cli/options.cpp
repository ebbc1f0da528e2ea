#include "options.h"

namespace spall::cli {

void declare_force(const Command& command, bool& force) {
  command.flag("--force", force, "Replace a file that spall did not write, keeping a copy");
}

void declare_repairs(const Command& command, bool& repairs) {
  command.flag("--repairs", repairs, "A jump back starts a new life");
}

void declare_target_cov(const Command& command, std::optional<double>& target_cov) {
  command.number("--target-cov", target_cov, "C", "Stop once the last pf has this coefficient of variation");
}

void declare_threads(const Command& command, std::optional<Count>& threads) {
  command.count("--threads", threads, "CPU threads; one for each core by default");
}

void declare_hardware(const Command& command, HardwareChoice& hardware) {
  command.choice("--backend", hardware.backend, kBackendChoices, "auto takes the GPUs if there are any");
  declare_threads(command, hardware.threads);
  command.choice("--simd", hardware.simd, kSimdChoices, "The CPU's instruction set");
  command.on_value("--devices", "0,1", "The GPUs to use; all by default",
                   [&hardware](const std::string& given) {
                     for (const std::string& index : split(given, ','))
                       hardware.devices.push_back(to_count("--devices", index));
                   });
}

void declare_cases(const Command& command, CaseChoice& cases) {
  command.texts("--vary", cases.vary, "KEY=VALUES", "V1,V2,... or FROM:TO:STEP; repeat it for a grid");
  command.flag("--one-at-a-time", cases.one_at_a_time, "Vary each key alone, not the whole grid");
  command.optional_file("--cases", cases.cases, "FILE",
                        "A table with a key for each column and a case for each row");
  declare_table(command, cases.table);
}

void declare_observations(const Command& command, std::optional<DataSource>& observations) {
  command.optional_file("--observations", observations, "FILE",
                        "A table of what inspections found, to update the curve with");
}

void declare_phase_type(const Command& command, PhaseTypeChoice& phase_type) {
  command.count("--order", phase_type.order, "The phase-type order; chosen by --rule otherwise");
  command.choice("--rule", phase_type.rule, kRuleChoices,
                 "Stop at a gain under 0.1 % (the default), or by AIC or BIC");
  command.count("--max-order", phase_type.max_order, "The largest order to try (400)");
}

void declare_solver(const Command& command, SolverChoice& solver) {
  command.count("--samples", solver.samples, "Failure times that phase-type fits (500)");
  declare_phase_type(command, solver.phase_type);
  command.count("--max-evaluations", solver.max_evaluations,
                "Evaluations of the margin that kriging may use (300)");
}

void declare_table(const Command& command, TableOptions& table) {
  command.text("--sheet", table.sheet, "NAME", "The sheet of an .xlsx workbook");
  command.choice("--decimal", table.decimal, kDecimalChoices,
                 "The decimal mark, where the file leaves it open");
  command.texts("--where", table.where, "COLUMN=VALUE", "Keep only these rows; repeatable");
  command.text("--delimiter", table.delimiter, "NAME",
               "Between cells: comma, semicolon, tab, bar, space, none or a sign");
  command.count("--header-row", table.header_row, "The line of the header; 0 if there is none");
  command.texts("--missing", table.missing, "CODE",
                "It stands for a missing value, as -9999 may; repeatable");
  command.texts("--ignore", table.ignore, "COLUMN", "It has no bearing on the result; repeatable");
}

void declare_date_order(const Command& command, TableOptions& table) {
  command.choice("--date-order", table.date_order, kDateOrderChoices, "For dates such as 03/04/2020");
}

void declare_falling(const Command& command, bool& falling) {
  command.flag("--falling", falling,
               "The measure falls, as a thickness does; found by itself where that is plain");
}

void declare_records(const Command& command, RecordColumns& columns, TableOptions& table) {
  declare_history(command, columns, table);
  command.text("--value", columns.value, "COLUMN", "The column of readings");
  command.choice("--layout", columns.layout, kLayoutChoices,
                 "A row for each reading, a column for each unit, or a row for each");
}

std::filesystem::path default_output(const JobSource& job, const std::string& suffix) {
  const std::string name = std::get<std::filesystem::path>(job).stem().string();
  return std::filesystem::path("results") / (name + suffix + ".h5");
}

}  // namespace spall::cli
