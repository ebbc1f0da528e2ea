// Reading files within a limit, and writing them whole or not at all. Commands write through OutputFile.
#pragma once

#include "host/base/common.h"

namespace spall {

/// `kind` names the file's role in messages: "job file".
std::string read_file(const Path& path, std::string_view kind, size_t limit_megabytes);

/// Makes the folder and throws now if a file could not be written there later.
void check_writable(const Path& path);

/// Writes beside `path`, flushes to disk, and renames. If `keep_as` is given, a file that is
/// replaced lives on under that name.
void write_file(const Path& path, std::string_view bytes, const Path& keep_as = {});

/// Adds to the end of a file that exists, and flushes to disk.
void append_to_file(const Path& path, std::string_view bytes);

/// A hidden name beside `path` for this process to build it under. The next WriteLock clears it away.
Path scratch_beside(const Path& path);
/// As write_file, for contents that are in the file `scratch`. It is used up, unless `keep_scratch`.
void place_file(const Path& path, const Path& scratch, bool keep_scratch, const Path& keep_as);

[[noreturn]] void cannot_write(const Path& path, std::string_view reason);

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
