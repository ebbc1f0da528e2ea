// What every command does with its request: it checks the options, and finds the inputs.
#pragma once

#include <spall/job.h>
#include <spall/options.h>

#include "host/base/call.h"
#include "host/base/parallel.h"
#include "host/engine/engine.h"
#include "host/study/cases.h"
#include "host/study/solve.h"

namespace spall {

// Each of these returns a value that is in order, and refuses any other in the name of `option`.

constexpr uint64_t kMaxSeed = std::numeric_limits<Count>::max();

uint64_t checked_count(std::string_view option, Count value, uint64_t least, uint64_t most);
/// 0 if it is not given.
uint64_t checked_count(std::string_view option, std::optional<Count> value, uint64_t least, uint64_t most);

double checked_number(std::string_view option, double value, Range range);
std::optional<double> checked_number(std::string_view option, std::optional<double> value, Range range);

/// The place of the value in `choices`. Case does not matter.
size_t checked_place(std::string_view option, const std::string& value, const Names& choices);
/// The choice as `choices` spells it.
const std::string& chosen(std::string_view option, const std::string& value, const Names& choices);
/// The same, but one that is left empty stays so.
std::string checked_choice(std::string_view option, const std::string& value, const Names& choices);

/// 0 if it is not given.
int checked_threads(std::optional<Count> threads);
Hardware checked_hardware(const HardwareChoice& choice);
PhaseTypeOptions checked_phase_type(const PhaseTypeChoice& choice);
SolveOptions checked_solver(const std::string& method, const SolverChoice& choice);

/// Runs `work` as one Call, on at most so many threads of the host.
template <class Work>
auto as_call(const Monitor& monitor, std::optional<Count> threads, const Work& work) {
  const ThreadLimit limit(checked_threads(threads));
  Call call(monitor);
  try {
    auto result = work();
    call.rethrow_from_monitor();
    return result;
  } catch (const Cancelled&) {
    call.rethrow_from_monitor();
    throw;
  }
}

/// The file that a source of any kind names; empty if it is in memory.
template <class... InMemory>
Path file_of(const std::variant<Path, InMemory...>& source) {
  const Path* file = std::get_if<Path>(&source);
  return file != nullptr ? *file : Path();
}

DataTable load_table(const DataSource& source, const TableOptions& options);

/// One case that changes nothing, if none are chosen.
CaseList load_cases(const CaseChoice& choice, const Document& job);
inline Path file_of(const CaseChoice& choice) { return choice.cases ? file_of(*choice.cases) : Path(); }
/// They are for the table of cases, if there is one.
inline TableOptions options_for_observations(const CaseChoice& choice) {
  return choice.cases ? TableOptions() : choice.table;
}
inline bool has_cases(const CaseChoice& choice) { return !choice.vary.empty() || choice.cases.has_value(); }

/// On the cluster, if one is plugged in. It notes what `auto` chose.
Engine start_engine(const Hardware& hardware);

}  // namespace spall
