#include "host/store/result_writer.h"

namespace spall {

ResultWriter::ResultWriter(const Path& path, bool force)
    : path_(path), previous_(Path(path).replace_extension(".previous.h5")) {
  check_writable(path);
  std::error_code error;
  if (std::filesystem::is_other(path, error)) return;
  lock_.emplace(path);
  const auto holds_something = [&](const Path& file) {
    return std::filesystem::exists(file, error) && std::filesystem::file_size(file, error) > 0;
  };
  if (!holds_something(path)) {
    previous_.clear();
    return;
  }
  if (!force && !is_result_file(path)) {
    refuse(
        "{}: exists and is not a readable spall result; choose another file with `output`, or replace it "
        "with "
        "`force`",
        path.string());
  }
  if (!force && holds_something(previous_) && !is_hdf5(previous_)) {
    refuse(
        "{}: is not a spall result, and the last result would be kept there; move it, or replace it with "
        "`force`",
        previous_.string());
  }
}

void ResultWriter::write(const ResultFile& file) {
  write_file(path_, encode_results(file), previous_);
  previous_.clear();
}

}  // namespace spall
