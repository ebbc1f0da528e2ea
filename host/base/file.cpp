#include "host/base/file.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstring>
#include <fstream>

namespace spall {
namespace {

namespace fs = std::filesystem;

Path hidden_beside(const Path& path, std::string_view ending) {
  return path.parent_path() / fmt::format(".{}.{}", path.filename().string(), ending);
}

Path partial_name(const Path& path) { return hidden_beside(path, fmt::format("{}.partial", getpid())); }

/// Where the bytes belong: a link is followed, not replaced.
Path destination(const Path& path) {
  std::error_code error;
  const Path real = fs::is_symlink(path, error) ? fs::weakly_canonical(path, error) : path;
  return error || real.empty() ? path : real;
}

// These return 0 or the error number.

/// Writes the contents of a file to a descriptor.
using Filler = std::function<int(int descriptor)>;

int write_bytes(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor, bytes.data(), bytes.size());
    if (written >= 0) bytes.remove_prefix(static_cast<size_t>(written));
    if (written < 0 && errno != EINTR) return errno;
  }
  return 0;
}

int write_copy(int descriptor, const Path& source) {
  std::ifstream file(source, std::ios::binary);
  std::string buffer(1 << 20, '\0');
  while (file.read(buffer.data(), std::ssize(buffer)) || file.gcount() > 0) {
    if (const int error = write_bytes(descriptor, {buffer.data(), static_cast<size_t>(file.gcount())}))
      return error;
  }
  return file.eof() ? 0 : EIO;
}

int fill_and_flush(const Path& path, int flags, const Filler& fill) {
  const int descriptor = open(path.c_str(), O_WRONLY | O_CLOEXEC | flags, 0666);
  if (descriptor < 0) return errno;
  int error = fill(descriptor);
  if (error == 0 && fsync(descriptor) != 0 && errno != EINVAL) error = errno;
  if (close(descriptor) != 0 && error == 0) error = errno;
  return error;
}

/// Gives the file a second name, so that its first never goes missing.
void keep_copy(const Path& path, const Path& copy, std::error_code& error) {
  const Path partial = partial_name(copy);
  fs::create_hard_link(path, partial, error);
  if (error) fs::copy_file(path, partial, fs::copy_options::overwrite_existing, error);
  if (!error) fs::rename(partial, copy, error);
  unlink(partial.c_str());
}

/// Gives `path` the contents of `whole`, unless writing that ended in the error number `reason`.
void rename_into_place(const Path& path, const Path& whole, int reason, const Path& keep_as) {
  const Path target = destination(path);
  std::error_code error;
  const bool replaces = fs::exists(target, error);
  error.assign(reason, std::generic_category());
  if (!error && replaces && !keep_as.empty()) keep_copy(target, keep_as, error);
  if (!error) fs::rename(whole, target, error);
  if (error) {
    unlink(whole.c_str());
    cannot_write(path, error.message());
  }
}

void write_whole(const Path& path, const Filler& fill, const Path& keep_as) {
  check_writable(path);
  std::error_code error;
  if (fs::is_other(path, error)) {  // a device or a pipe is written to, never replaced
    if (const int reason = fill_and_flush(path, O_TRUNC, fill)) cannot_write(path, std::strerror(reason));
    return;
  }
  const Path partial = partial_name(destination(path));
  rename_into_place(path, partial, fill_and_flush(partial, O_CREAT | O_TRUNC, fill), keep_as);
}

}  // namespace

void cannot_write(const Path& path, std::string_view reason) {
  throw SystemError(fmt::format("{}: cannot write: {}", path.string(), reason));
}

std::string read_file(const Path& path, std::string_view kind, size_t limit_megabytes) {
  const size_t limit = limit_megabytes << 20;
  const auto too_large = [&] {
    refuse("{}: is larger than the limit of {} MB for a {}", path.string(), limit_megabytes, kind);
  };
  std::error_code error;
  if (fs::is_directory(path, error)) refuse("{}: is a folder, not a {}", path.string(), kind);
  if (const auto size = fs::file_size(path, error); !error && size > limit) too_large();
  std::ifstream file(path, std::ios::binary);
  if (!file) refuse("{}: cannot open the {}: {}", path.string(), kind, std::strerror(errno));
  std::string bytes;
  std::array<char, 1 << 16> buffer{};
  while (file.read(buffer.data(), buffer.size()) || file.gcount() > 0) {
    bytes.append(buffer.data(), static_cast<size_t>(file.gcount()));
    if (bytes.size() > limit) too_large();
  }
  if (file.bad()) throw SystemError(fmt::format("{}: cannot read: {}", path.string(), std::strerror(errno)));
  return bytes;
}

void check_writable(const Path& path) {
  std::error_code error;
  if (fs::is_directory(path, error) || !path.has_filename())
    refuse("{}: is a folder; give the name of a file", path.string());
  if (fs::is_other(path, error)) return;
  error.clear();
  if (path.has_parent_path()) fs::create_directories(path.parent_path(), error);
  if (error) cannot_write(path, error.message());
  const Path probe = partial_name(destination(path));
  const int descriptor = open(probe.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
  if (descriptor < 0) cannot_write(path, std::strerror(errno));
  const int reason = write(descriptor, "x", 1) == 1 ? 0 : errno;
  close(descriptor);
  unlink(probe.c_str());
  if (reason != 0) cannot_write(path, std::strerror(reason));
}

void write_file(const Path& path, std::string_view bytes, const Path& keep_as) {
  write_whole(
      path, [&](int descriptor) { return write_bytes(descriptor, bytes); }, keep_as);
}

void append_to_file(const Path& path, std::string_view bytes) {
  const auto fill = [&](int descriptor) { return write_bytes(descriptor, bytes); };
  if (const int reason = fill_and_flush(path, O_APPEND, fill)) cannot_write(path, std::strerror(reason));
}

Path scratch_beside(const Path& path) {
  return hidden_beside(destination(path), fmt::format("{}.scratch", getpid()));
}

void place_file(const Path& path, const Path& scratch, bool keep_scratch, const Path& keep_as) {
  std::error_code error;
  if (keep_scratch || fs::is_other(path, error)) {
    write_whole(
        path, [&](int descriptor) { return write_copy(descriptor, scratch); }, keep_as);
    return;
  }
  rename_into_place(path, scratch, fill_and_flush(scratch, 0, [](int /*descriptor*/) { return 0; }), keep_as);
}

WriteLock::WriteLock(const Path& path) : lock_path_(hidden_beside(destination(path), "lock")) {
  // The holder removes the lock file as it leaves, so make sure that the one locked is still there.
  for (struct stat held{}; held.st_nlink == 0;) {
    if (descriptor_ >= 0) close(descriptor_);
    descriptor_ = open(lock_path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (descriptor_ < 0) cannot_write(path, std::strerror(errno));
    // Some cluster file systems have no locks. Renaming still keeps every file whole there.
    if (flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
      close(descriptor_);
      cannot_write(path, "another spall process is writing it; wait, or choose another name");
    }
    if (fstat(descriptor_, &held) != 0) break;
  }
  // What a killed writer left behind.
  const std::string prefix = hidden_beside(destination(path), "").filename().string();
  std::error_code error;
  for (const auto& entry : fs::directory_iterator(fs::absolute(lock_path_).parent_path(), error)) {
    const std::string name = entry.path().filename().string();
    if (!name.starts_with(prefix)) continue;
    const std::string ending =
        name.substr(std::min(name.size(), name.find_first_not_of("0123456789", prefix.size())));
    if (ending == ".partial" || ending == ".scratch") fs::remove(entry.path(), error);
  }
}

WriteLock::~WriteLock() {
  unlink(lock_path_.c_str());
  close(descriptor_);
}

}  // namespace spall
