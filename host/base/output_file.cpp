#include "host/base/output_file.h"

#include <unistd.h>

#include <cstring>
#include <fstream>

#include "host/base/text.h"

namespace spall {
namespace {

bool holds_something(const Path& file) {
  std::error_code error;
  return std::filesystem::is_directory(file, error) ||
         (std::filesystem::exists(file, error) && std::filesystem::file_size(file, error) > 0);
}

/// A device or a pipe, which is written to and never replaced.
bool is_stream(const Path& path) {
  std::error_code error;
  return std::filesystem::is_other(path, error);
}

/// Neither need exist yet.
bool is_same_name(const Path& a, const Path& b) {
  if (a.empty() || b.empty() || is_stream(a)) return false;
  std::error_code error;
  const auto full_name = [&](const Path& path) {
    return std::filesystem::weakly_canonical(std::filesystem::absolute(path, error), error);
  };
  return !full_name(a).empty() && full_name(a) == full_name(b);
}

bool is_same_file(const Path& a, const Path& b) {
  std::error_code error;
  return is_same_name(a, b) || (!is_stream(a) && std::filesystem::equivalent(a, b, error));
}

/// The first name that is free, or holds an earlier output of this kind.
Path name_for_previous(const Path& path, const FileKind& kind) {
  for (int number = 1;; ++number) {
    const std::string mark = number == 1 ? ".previous" : fmt::format(".previous-{}", number);
    Path name = Path(path).replace_extension(mark + path.extension().string());
    if (!holds_something(name) || kind.is_own(name)) return name;
  }
}

/// In the shared folder for them, under a name that no other user can foresee.
Path new_temporary_file() {
  std::error_code error;
  std::string name = (std::filesystem::temp_directory_path(error) / "spall-XXXXXX").string();
  const int descriptor = mkstemp(name.data());
  if (descriptor < 0) cannot_write(name, std::strerror(errno));
  close(descriptor);
  return name;
}

bool has_computed_number(std::string_view text) {
  constexpr size_t kMoreThanMeasured = 10;
  size_t digits = 0;
  for (const char letter : text) {
    digits = letter >= '0' && letter <= '9' ? digits + 1 : 0;
    if (digits >= kMoreThanMeasured) return true;
  }
  return false;
}

}  // namespace

OutputFile::OutputFile(Path path, const FileKind& kind, bool force) : path_(std::move(path)) {
  check_writable(path_);
  if (is_stream(path_)) return;
  if (kind.is_exclusive) lock_.emplace(path_);
  if (!holds_something(path_)) return;
  if (!force && !kind.is_own(path_) && !kind.is_replaceable(path_)) {
    refuse("{}: exists and is not {}; choose another name, or replace it with `force`", path_.string(),
           kind.name);
  }
  previous_ = name_for_previous(path_, kind);
}

OutputFile::~OutputFile() {
  std::error_code error;
  if (!scratch_.empty()) std::filesystem::remove(scratch_, error);
}

void OutputFile::write(std::string_view bytes) {
  write_file(path_, bytes, previous_);
  previous_.clear();
}

const Path& OutputFile::scratch_path() const {
  if (scratch_.empty()) scratch_ = is_stream(path_) ? new_temporary_file() : scratch_beside(path_);
  return scratch_;
}

void OutputFile::write_from_scratch(bool keep_scratch) {
  place_file(path_, scratch_path(), keep_scratch, previous_);
  previous_.clear();
}

std::unique_ptr<OutputFile> OutputGuard::claim(const Path& path, const FileKind& kind) {
  if (path.empty()) return nullptr;
  for (const Path& input : inputs_) {
    if (is_same_file(path, input))
      refuse("{}: is an input of this command, and would be lost; choose another name", path.string());
  }
  // An output is renamed into place, so it parts from any hard link, such as a killed save leaves.
  const auto refuse_if_taken = [&](const Path& name) {
    for (const Path& output : outputs_) {
      if (is_same_name(name, output))
        refuse("{}: would take two outputs of this command; give each a name of its own", name.string());
    }
    outputs_.push_back(name);
  };

  refuse_if_taken(path);
  std::unique_ptr<OutputFile> file(new OutputFile(path, kind, force_));
  refuse_if_taken(file->previous_);
  return file;
}

std::string file_start(const Path& path) {
  constexpr size_t kBytes = 1 << 16;
  std::error_code error;
  if (!std::filesystem::is_regular_file(path, error)) return "";  // looking into a pipe would use it up
  std::string start(kBytes, '\0');
  std::ifstream file(path, std::ios::binary);
  file.read(start.data(), kBytes);
  start.resize(static_cast<size_t>(file.gcount()));
  return start;
}

FileKind table_kind(const std::string& name, const Names& first_columns) {
  const std::string header = join(first_columns, ",");
  const auto has_header = [header](const Path& file) { return file_start(file).starts_with(header); };
  const auto is_own = [has_header](const Path& file) {
    return has_header(file) && has_computed_number(file_start(file));
  };
  // With round numbers it may be either's. It is then replaced, and its copy is kept for good.
  return {name, is_own, has_header};
}

}  // namespace spall
