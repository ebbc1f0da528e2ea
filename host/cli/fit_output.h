// What every kind of fit takes and gives on the command line.
#pragma once

#include "host/cli/options.h"
#include "host/cli/printing.h"
#include "host/fit/fit.h"

namespace spall {

struct FitOutput {
  void declare(const Command& command);
  void declare_job(const Command& command);

  /// Checks the outputs and reads --job, before the work.
  void prepare();
  DataTable load() const { return DataTable::load(data, table); }
  /// The value of a key in --job or --set, if it is there.
  std::optional<Json> job_value(const std::string& key) const;
  /// Prints the fit and writes the job and the plot.
  Exit finish(const Fit& fit) const;

  std::string data, job, job_out, plot;
  TableOptions table;
  JobRequest request;
  int threads = 0;
  Printer printer;
};

}  // namespace spall
