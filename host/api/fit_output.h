// What every kind of fit does before and after the fitting itself.
#pragma once

#include <spall/fit.h>

#include "host/base/output_file.h"
#include "host/fit/fit.h"
#include "host/table/records.h"

namespace spall {

class FitOutput {
 public:
  /// Checks the outputs and reads the job now, before the work. `data` is the file that is fitted, if any.
  FitOutput(const Path& data, const FittedJob& into, const Path& plot, bool force);

  /// For a further output.
  OutputGuard& guard() { return guard_; }

  const JobRequest& job() const { return job_; }

  /// Writes the job and the plot, and then any `more`.
  FitResult deliver(Fit fit, const std::function<SavedFile()>& more = {}) const;

 private:
  Path data_;
  OutputGuard guard_;
  std::unique_ptr<OutputFile> job_out_, plot_;
  JobRequest job_;
};

RecordOptions checked_columns(const RecordColumns& columns);

}  // namespace spall
