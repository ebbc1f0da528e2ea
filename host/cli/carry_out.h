// What run, sweep and resume share: the work, its checkpoints, and how it ends.
#pragma once

#include "host/cli/options.h"
#include "host/cli/printing.h"
#include "host/store/result_writer.h"

namespace spall {

struct Undertaking {
  void declare(const Command& command);

  /// Each prints the results and then saves them, so that a failing disk cannot lose them both ways.
  Exit run(const CheckedJob& job, Simulation& simulation, ResultWriter& writer) const;
  Exit run(ResultFile& sweep, ResultWriter& writer) const;

  HardwareOptions hardware;
  StoppingOptions stopping;
  Printer printer;

 private:
  RunControl control() const;
  Exit conclude(const ResultFile& file, const std::string& fault, ResultWriter& writer) const;
};

}  // namespace spall
