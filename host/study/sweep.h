// Runs every case of a study. All cases share the seed, and so their random numbers.
#pragma once

#include "host/engine/simulate.h"
#include "host/store/result.h"
#include "host/study/cases.h"
#include "host/study/solve.h"

namespace spall {

/// If `method` is one of simulation, puts it in the job and returns ""; else returns it.
std::string apply_method(Document& job, const CaseList& cases, const std::string& method);

/// Checks every case, and returns a sweep with none of them run. The method may be of simulation.
ResultFile plan_sweep(Document job, const CaseList& cases, const SolveOptions& solving);

struct SweepControl {
  RunControl run = {};  ///< for the whole sweep; its on_checkpoint is not used
  std::function<void(const ResultFile&)> on_checkpoint = {};
};

/// Runs the cases that are not complete. `engine` is needed only to simulate. Returns as simulate().
std::string run_sweep(ResultFile& sweep, Engine* engine, const SweepControl& control);

}  // namespace spall
