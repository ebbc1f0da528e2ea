// Results on standard output, and what is said after them on standard error.
#pragma once

#include "command.h"

namespace spall::cli {

class Printer {
 public:
  void declare(const Command& command);

  /// In the format that was asked for; then its warnings and the files that were saved.
  Exit print(const Output& output) const;
  /// For a command that makes results. They are printed even if a device or the disk then fails.
  Exit print_from(const std::function<Results()>& command) const;

 private:
  Format format() const;

  std::string format_name_ = "table";
};

void print_afterword(const Words& warnings, const std::vector<SavedFile>& saved);

}  // namespace spall::cli
