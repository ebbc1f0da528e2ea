#include "host/cli/options.h"

#include "host/base/file.h"
#include "host/base/log.h"
#include "host/base/parallel.h"
#include "host/base/text.h"

namespace spall {

void JobOptions::declare(const Command& command) {
  command.text("JOB", path, "FILE", "The job file");
  command.texts("--set", settings, "KEY=VALUE", "Change a key of the job; repeatable");
}

void JobOptions::declare_sampling(const Command& command) {
  command.count("--paths", paths, 1, kMaxPaths, "Lives to simulate; 1e8 is fine");
  command.count("--seed", seed, 0, std::numeric_limits<std::int64_t>::max(), "Seed of the random numbers");
}

Document JobOptions::load() const {
  Document job = Document::load(path);
  for (const auto& setting : settings) job.set(setting);
  if (paths > 0) job.set("simulation.paths", paths, "--paths");
  if (seed) job.set("simulation.seed", *seed, "--seed");
  return job;
}

Path JobOptions::default_output(const std::string& suffix) const {
  return Path("results") / (Path(path).stem().string() + suffix + ".h5");
}

void declare_threads(const Command& command, int& threads) {
  command.on_value("--threads", "N", "CPU threads; one for each core by default",
                   [&threads](const std::string& given) {
                     threads = static_cast<int>(Command::to_count("--threads", given, 1, 4096));
                     set_host_threads(std::min(threads, 4 * available_threads()));
                   });
}

void HardwareOptions::declare(const Command& command) {
  cluster = command.cluster();
  command.choice("--backend", hardware.backend, {"auto", "cpu", "cuda"},
                 "auto takes the GPUs if there are any");
  declare_threads(command, hardware.threads);
  command.choice("--simd", hardware.simd, {"auto", "scalar", "avx2", "avx512", "neon"},
                 "The CPU's instruction set");
  command.on_value("--devices", "0,1", "The GPUs to use; all by default", [this](const std::string& given) {
    hardware.devices = map_to_vector(split(given, ','), [](const std::string& part) {
      return static_cast<int>(Command::to_count("--devices", part, 0, 1023));
    });
  });
}

Engine HardwareOptions::start() const {
  Engine engine(hardware, cluster);
  if (!engine.why_no_gpu().empty()) note("running on the CPU ({}): {}", engine.device(), engine.why_no_gpu());
  if (hardware.backend == "auto" && engine.backend() == "cuda") note("running on CUDA ({})", engine.device());
  return engine;
}

void StoppingOptions::declare(const Command& command) {
  command.number("--max-seconds", control.max_seconds, Range::positive, "SECONDS",
                 "Stop after this long, and keep what is done");
  command.number("--checkpoint", control.checkpoint_seconds, Range::non_negative, "SECONDS",
                 "Save this often (60); 0 for never");
}

void StoppingOptions::declare_target(const Command& command) {
  command.number("--target-cov", target_cov, Range::positive, "C",
                 "Stop once the last pf has this coefficient of variation");
}

void StoppingOptions::lift_path_limit(Document& job, const JobOptions& options) const {
  constexpr uint64_t kLifted = 1'000'000'000;
  const Json* own = job.find("simulation.paths");
  const bool set_by_hand =
      options.paths > 0 || std::any_of(options.settings.begin(), options.settings.end(),
                                       [](const auto& s) { return s.starts_with("simulation.paths"); });
  if (target_cov > 0 && !set_by_hand && (own == nullptr || (own->is_number() && *own >= 1 && *own < kLifted)))
    job.set("simulation.paths", kLifted, "");
}

void OutputOptions::declare(const Command& command, const std::string& help) {
  command.text("-o,--output", path, "FILE.h5", help);
  command.flag("--force", force, "Replace a file that is not a spall result");
}

void CaseOptions::declare(const Command& command) {
  command.texts("--vary", variations, "KEY=VALUES", "V1,V2,... or FROM:TO:STEP; repeat it for a grid");
  command.flag("--one-at-a-time", one_at_a_time, "Vary each key alone, not the whole grid");
  command.text("--cases", file, "FILE", "A table with a key for each column and a case for each row");
  declare_table(command, table);
}

CaseList CaseOptions::read() const {
  const CaseList varied = CaseList::from_variations(variations, one_at_a_time);
  return file.empty() ? varied : CaseList::from_table(DataTable::load(file, table)).crossed_with(varied);
}

void declare_phase_type(const Command& command, PhaseTypeOptions& options) {
  command.count("--order", options.order, 1, kMaxPhaseOrder,
                "The phase-type order; chosen by --rule otherwise");
  command.choice("--rule", options.rule, PhaseTypeOptions::kRuleNames,
                 "Stop at a gain under 0.1 % (the default), or by AIC or BIC");
  command.count("--max-order", options.max_order, 1, kMaxPhaseOrder, "The largest order to try (400)");
}

void declare_solving(const Command& command, SolveOptions& options) {
  command.count("--samples", options.samples, 2, 10'000'000, "Failure times that phase-type fits (500)");
  declare_phase_type(command, options.phase_type);
}

void declare_table(const Command& command, TableOptions& options) {
  command.text("--sheet", options.sheet, "NAME", "The sheet of an .xlsx workbook");
  command.choice("--decimal", options.decimal, {"point", "comma"},
                 "The decimal mark, where the file leaves it open");
  command.texts("--where", options.where, "COLUMN=VALUE", "Keep only these rows; repeatable");
}

void declare_records(const Command& command, RecordOptions& records, TableOptions& table) {
  declare_history(command, records, table);
  command.text("--value", records.value, "COLUMN", "The column of readings");
  command.choice("--layout", records.layout, {"long", "columns", "rows"},
                 "A row for each reading, a column for each unit, or a row for each");
}

void check_output(const std::string& output, const Names& inputs) {
  if (output.empty()) return;
  std::error_code error;
  for (const auto& input : inputs) {
    if (std::filesystem::equivalent(output, input, error))
      refuse("{}: is an input of this command, and would be lost; choose another name", output);
  }
  check_writable(output);
}

}  // namespace spall
