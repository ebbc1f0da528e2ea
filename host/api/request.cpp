#include "host/api/request.h"

#include "host/base/log.h"
#include "host/base/text.h"
#include "host/kriging/kriging.h"

namespace spall {
namespace {

constexpr uint64_t kMaxThreads = 4096;
constexpr uint64_t kMaxDeviceIndex = 1023;
constexpr uint64_t kMaxFittedSamples = 10'000'000;

}  // namespace

Variation::Variation(const std::string& key, const Values& values)
    : text_(fmt::format("{}={}", key, fmt::join(values, ","))) {}

uint64_t checked_count(std::string_view option, Count value, uint64_t least, uint64_t most) {
  if (std::cmp_less(value, least)) refuse("`{}`: must be {} or more, got {}", option, least, value);
  if (std::cmp_greater(value, most))
    refuse("`{}`: {} is beyond the limit of {}", option, value,
           most == kMaxPaths ? "1e15" : with_commas(most));
  return static_cast<uint64_t>(value);
}

uint64_t checked_count(std::string_view option, std::optional<Count> value, uint64_t least, uint64_t most) {
  return value ? checked_count(option, *value, least, most) : 0;
}

double checked_number(std::string_view option, double value, Range range) {
  if (!std::isfinite(value)) refuse("`{}`: expected a number, got '{}'", option, value);
  if (const std::string fault = range_fault(value, range); !fault.empty()) refuse("`{}`: {}", option, fault);
  return value;
}

std::optional<double> checked_number(std::string_view option, std::optional<double> value, Range range) {
  if (value) checked_number(option, *value, range);
  return value;
}

size_t checked_place(std::string_view option, const std::string& value, const Names& choices) {
  const auto found = std::find(choices.begin(), choices.end(), lowercase(value));
  if (found == choices.end())
    refuse("`{}`: unknown value '{}'{}", option, excerpt(value), suggest(value, choices));
  return static_cast<size_t>(found - choices.begin());
}

const std::string& chosen(std::string_view option, const std::string& value, const Names& choices) {
  return choices[checked_place(option, value, choices)];
}

std::string checked_choice(std::string_view option, const std::string& value, const Names& choices) {
  return value.empty() ? "" : chosen(option, value, choices);
}

int checked_threads(std::optional<Count> threads) {
  return static_cast<int>(checked_count("threads", threads, 1, kMaxThreads));
}

Hardware checked_hardware(const HardwareChoice& choice) {
  const auto device = [](Count index) {
    return static_cast<int>(checked_count("devices", index, 0, kMaxDeviceIndex));
  };
  Hardware hardware{.backend = chosen("backend", choice.backend, kBackendChoices),
                    .simd = chosen("simd", choice.simd, kSimdChoices),
                    .threads = checked_threads(choice.threads),
                    .devices = map_to_vector(choice.devices, device)};
  if (hardware.simd != "auto" && hardware.backend == "cuda") warn("`simd` has no effect with `backend=cuda`");
  if (hardware.simd != "auto" && hardware.backend == "auto" && !hardware.devices.empty())
    warn("`devices` has no effect, since `simd` selects the CPU");
  return hardware;
}

PhaseTypeOptions checked_phase_type(const PhaseTypeChoice& choice) {
  PhaseTypeOptions options;
  if (!choice.rule.empty())
    options.rule = static_cast<PhaseTypeOptions::Rule>(checked_place("rule", choice.rule, kRuleChoices));
  options.order = static_cast<int>(checked_count("order", choice.order, 1, kMaxPhaseOrder));
  options.max_order = static_cast<int>(checked_count("max_order", choice.max_order, 1, kMaxPhaseOrder));
  return options;
}

SolveOptions checked_solver(const std::string& method, const SolverChoice& choice) {
  SolveOptions options{method, checked_count("samples", choice.samples, 2, kMaxFittedSamples),
                       checked_phase_type(choice.phase_type)};
  if (choice.max_evaluations) {
    options.max_evaluations =
        checked_count("max_evaluations", *choice.max_evaluations, kFewestEvaluations, kMaxPaths);
  }
  return options;
}

DataTable load_table(const DataSource& source, const TableOptions& options) {
  TableOptions checked = options;
  checked.decimal = checked_choice("decimal", options.decimal, kDecimalChoices);
  checked.date_order = checked_choice("date_order", options.date_order, kDateOrderChoices);
  checked_count("header_row", options.header_row, 0, std::numeric_limits<std::int32_t>::max());
  if (const auto* frame = std::get_if<DataFrame>(&source)) return DataTable(*frame, checked);
  if (file_of(source).empty()) refuse("no data is given: name a file");
  return DataTable::load(file_of(source), checked);
}

CaseList load_cases(const CaseChoice& choice, const Document& job) {
  CaseList cases =
      CaseList::from_variations(map_to_vector(choice.vary, &Variation::text), choice.one_at_a_time);
  if (choice.cases)
    cases = CaseList::from_table(load_table(*choice.cases, choice.table), job).crossed_with(cases);
  for (const std::string& key : cases.keys) {
    const auto sets_a_number = [&](const CaseList::Entry& entry) {
      return entry.changes.value(key, Json()).is_number();
    };
    if (std::any_of(cases.entries.begin(), cases.entries.end(), sets_a_number))
      warn_if_scatter_is_dropped(job, key);
  }
  return cases;
}

Engine start_engine(const Hardware& hardware) {
  Engine engine(hardware, plugged_cluster);
  if (!engine.why_no_gpu().empty()) note("running on the CPU ({}): {}", engine.device(), engine.why_no_gpu());
  if (hardware.backend == "auto" && engine.backend() == "cuda") note("running on CUDA ({})", engine.device());
  return engine;
}

}  // namespace spall
