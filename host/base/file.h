// Reading files within a limit, and writing them whole or not at all.
#pragma once

#include "host/base/common.h"

namespace spall {

/// `kind` names the file's role in messages: "job file".
std::string read_file(const Path& path, std::string_view kind, size_t limit_megabytes);

/// Makes the folder and throws now if a file could not be written there later.
void check_writable(const Path& path);

/// Refuses an output that is one of the inputs, or cannot be written. An empty one passes.
void check_output(const Path& output, const std::vector<Path>& inputs);

/// Writes beside `path`, flushes to disk, and renames. If `keep_as` is given, a file that is
/// replaced lives on under that name.
void write_file(const Path& path, std::string_view bytes, const Path& keep_as = {});

/// The exclusive right to write a file, among spall processes. It ends with the process.
class WriteLock {
 public:
  explicit WriteLock(const Path& path);
  ~WriteLock();
  WriteLock(const WriteLock&) = delete;
  WriteLock& operator=(const WriteLock&) = delete;

 private:
  Path lock_path_;
  int descriptor_ = -1;
};

}  // namespace spall
