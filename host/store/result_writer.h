// The place where a command's results go.
#pragma once

#include "host/base/file.h"
#include "host/store/format.h"

namespace spall {

class ResultWriter {
 public:
  /// Finds any obstacle now, before the work. A file that is not a result needs `force`.
  explicit ResultWriter(const Path& path, bool force = false);

  /// The first call keeps what it replaces as <name>.previous.h5.
  void write(const ResultFile& file);

  /// For work that only adds to the file, which must not push out the result before it.
  void keep_no_previous() { previous_.clear(); }

  const Path& path() const { return path_; }

 private:
  Path path_, previous_;
  std::optional<WriteLock> lock_;
};

}  // namespace spall
