// Results on standard output, and what is said after them on standard error.
#pragma once

#include "command.h"

namespace spall::cli {

class Printer {
 public:
  void declare(const Command& command);
  /// With --annual too.
  void declare_for_curves(const Command& command);

  /// In the format that was asked for; then its warnings and the files that were saved.
  Exit print(const Output& output) const;
  /// The same, with the annual figures if they were asked for.
  template <class Curves>
  Exit print_curves(const Curves& curves) const {
    return print(annual_ ? curves.showing_annual() : curves);
  }
  /// The same for a fit or a forecast. What it read goes to the log where the format has no room for it.
  template <class Result>
  Exit print_with_data(const Result& result) const {
    if (format() != Format::table) note_data(result.data_used());
    return print(result);
  }
  /// For a command that makes results. They are printed even if a device or the disk then fails.
  Exit print_from(const std::function<Results()>& command) const;

 private:
  Format format() const;
  static void note_data(const DataUsed& data);

  std::string format_name_ = "table";
  bool annual_ = false;
};

void print_afterword(const Words& warnings, const std::vector<SavedFile>& saved);

}  // namespace spall::cli
