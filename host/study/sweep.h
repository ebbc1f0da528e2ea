// Runs every case of a study. All cases share the seed, and so their random numbers.
#pragma once

#include "host/engine/simulate.h"
#include "host/store/result_file.h"
#include "host/study/cases.h"
#include "host/study/solve.h"

namespace spall {

/// If `method` is one of simulation, puts it in the job and returns ""; else returns it.
std::string apply_method(Document& job, const CaseList& cases, const std::string& method);

/// A study whose every case has been checked.
class SweepPlan {
 public:
  /// The method may be of simulation.
  SweepPlan(Document job, CaseList cases, const SolveOptions& solving, double target_cov);

  /// A sweep with none of its cases run, which is built beside `output`, or if that is null in memory.
  ResultFile lay_out(const OutputFile* output) const;

 private:
  Document job_;
  CaseList cases_;
  ResultFile head_;
};

struct SweepControl {
  RunControl run = {};  ///< for the whole sweep; its on_checkpoint is not used
  std::function<void(const ResultFile&)> on_checkpoint = {};
};

/// Runs the cases that are not complete. One that its method refuses gets a `problem`, and the others go on.
/// `engine` is needed only to simulate. Returns as simulate().
std::string run_sweep(ResultFile& sweep, Engine* engine, const SweepControl& control);

}  // namespace spall
