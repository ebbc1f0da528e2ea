// The library's side of Results: finding them for a command, and handing them over after one.
#pragma once

#include <spall/results.h>

#include "host/api/output_state.h"
#include "host/store/format.h"

namespace spall {

struct Results::State final : Output::State {
  explicit State(ResultFile contents) : file(std::move(contents)) {}

  void print(std::ostream& stream, Format format) const override;
  Table table() const override;
  NamedCharts charts() const override;
  Names findings() const override;
  Table short_table() const override;

  ResultFile file;
  bool shows_annual = false;
};

/// Results in memory are called "results", or by their `number` from 1 among several.
NamedResults load_results(const ResultsSource& source, size_t number = 0);

/// Where a command's results go, which may be nowhere.
class Destination {
 public:
  /// Finds any obstacle now, before the work.
  Destination(OutputGuard& guard, const Path& output) : file_(guard.claim(output, results_kind())) {}
  Destination() = default;

  /// Null for nowhere.
  const OutputFile* file() const { return file_.get(); }
  /// For work that only adds to the file.
  void keep_no_previous();
  void checkpoint(const ResultFile& so_far);
  void save(const ResultFile& results);

  /// Saves the results and any `more`, and gives them the warnings of the current Call. Throws
  /// FailureWithResults if that fails, or if a device's `fault` has ended the work.
  Results deliver(ResultFile file, std::string fault = "", const std::function<SavedFile()>& more = {});

 private:
  std::unique_ptr<OutputFile> file_;
};

}  // namespace spall
