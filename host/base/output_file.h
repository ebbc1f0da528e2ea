// The one guard against overwriting. Every file that spall writes is an OutputFile.
#pragma once

#include "host/base/file.h"

namespace spall {

struct FileKind {
  using Test = std::function<bool(const Path&)>;

  std::string name;  ///< for messages: "a readable spall result"
  Test is_own;       ///< whether spall wrote the file, as one of this kind
  /// Whether a file that spall did not write may be replaced all the same.
  Test is_replaceable = [](const Path& /*file*/) { return false; };
  /// Whether a second process is turned away, as it must be from a file that is written again and again.
  bool is_exclusive = false;
};

/// A file that is written whole or not at all. What it first replaces is kept as
/// <name>.previous.<ending>, or with a number after "previous" where that would destroy a user's file.
class OutputFile {
 public:
  void write(std::string_view bytes);

  /// For contents that are built on the disk: a name beside the file, which goes when this object does.
  const Path& scratch_path() const;
  /// Puts the scratch file in place, or with `keep_scratch` a copy of it.
  void write_from_scratch(bool keep_scratch);

  /// For work that only adds to the file, which must not push out the one before it.
  void keep_no_previous() { previous_.clear(); }

  const Path& path() const { return path_; }

  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

 private:
  friend class OutputGuard;
  OutputFile(Path path, const FileKind& kind, bool force);

  Path path_, previous_;
  mutable Path scratch_;  ///< once it has been asked for
  std::optional<WriteLock> lock_;
};

/// The outputs of one command.
class OutputGuard {
 public:
  /// `force` lets a file of another kind be replaced. Nothing lets an input be.
  explicit OutputGuard(std::vector<Path> inputs = {}, bool force = false)
      : inputs_(std::move(inputs)), force_(force) {}

  /// Finds any obstacle now, before the work. Null for an empty path.
  std::unique_ptr<OutputFile> claim(const Path& path, const FileKind& kind);

 private:
  std::vector<Path> inputs_, outputs_;
  bool force_;
};

/// The first bytes of a file, by which to tell its kind. Empty if it cannot be read.
std::string file_start(const Path& path);

/// A table whose header begins with these columns, and whose numbers have more digits than people measure.
FileKind table_kind(const std::string& name, const Names& first_columns);

}  // namespace spall
