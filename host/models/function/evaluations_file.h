// A CSV file of a function's values, which grows by a line at a time.
#pragma once

#include "host/base/file.h"

namespace spall {

/// Its columns are the variables, t and margin.
class EvaluationsFile {
 public:
  /// Makes it, or reads it. It refuses one with other columns, and leaves that as it is.
  EvaluationsFile(Path path, Names variables);

  const Path& path() const { return path_; }
  /// What it held at first: the margins, by the variables and then the time.
  const std::map<Values, double>& stored() const { return stored_; }
  /// The line is on the disk when this returns.
  void append(const Values& arguments, double margin);

 private:
  void read(std::string_view text);
  void read_row(std::string_view line, size_t number);

  Path path_;
  Names columns_;
  std::optional<WriteLock> lock_;
  std::map<Values, double> stored_;
};

}  // namespace spall
