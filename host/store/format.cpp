#include "host/store/format.h"

#include <cstring>

#include "host/base/call.h"
#include "host/store/groups.h"

namespace spall {
namespace {

/// For a result that comes through a pipe, and must be held in memory.
constexpr size_t kPipedLimitMegabytes = 16'384;

template <class Reading>
auto blaming_damage(const std::string& name, const Reading& reading) {
  try {
    return reading();
  } catch (const Hdf5Error& damage) {
    refuse("{}: is damaged or cut short: cannot read {}", name, damage.what());
  } catch (const Json::exception&) {
    refuse("{}: is damaged: cannot read its details", name);
  }
}

template <class Writing>
auto blaming_the_disk(const Path& path, const Writing& writing) {
  try {
    return writing();
  } catch (const Hdf5Error& error) {
    cannot_write(path, error.system_error != 0
                           ? std::strerror(error.system_error)
                           : fmt::format("the HDF5 library could not store {}", error.what()));
  }
}

/// By the consistency flags of a superblock of version 3, in the HDF5 File Format Specification, II.A.
bool is_marked_as_open(const Path& path) {
  constexpr size_t kVersion = 8;
  constexpr size_t kFlags = 11;
  const std::string start = file_start(path);
  return start.size() > kFlags && start[kVersion] == 3 && (start[kFlags] == 1 || start[kFlags] == 5);
}

/// The cases of a file that was opened. It stays open, so a later file of its name changes nothing here.
class StoredCases final : public Cases {
 public:
  StoredCases(Hdf5Node group, std::string name, uint64_t version, const Names& keys)
      : group_(std::move(group)), name_(std::move(name)), version_(version) {
    const size_t count = group_.child_count();
    if (count == 0) throw Hdf5Error("its cases");
    for (size_t i = 0; i < count; ++i) {
      throw_if_stopped();
      const Case one = read_case(group_, i, version_);
      for (const auto& key : keys) {
        if (!one.values.contains(key)) throw Hdf5Error("the keys of the sweep");
      }
      summarise_case(i, one);
    }
  }

 private:
  Case load(size_t index) const override {
    return blaming_damage(name_, [&] { return read_case(group_, index, version_); });
  }
  void store(size_t /*index*/, const Case& /*one*/) override {
    fail_precondition("a copy of stored cases to change", __func__);
  }

  Hdf5Node group_;
  std::string name_;
  uint64_t version_;
};

/// Cases that go into a whole results file beside the output as they come. A checkpoint is a copy of that.
class GrowingCases final : public Cases {
 public:
  GrowingCases(const ResultFile& head, const OutputFile& output)
      : output_(output.path()), scratch_(output.scratch_path()) {
    blaming_the_disk(output_, [&] {
      file_ = Hdf5Node::open_file(scratch_, Hdf5Node::Access::create);
      write_root(*file_, head, true);
    });
  }

  bool save_to(OutputFile& output, bool last) override {
    if (finished_ || output.path() != output_) return false;
    // Only a file that has been closed is whole. It is opened again before it takes its name, so that the
    // cases can be read whatever then becomes of that.
    blaming_the_disk(output_, [&] {
      file_.value().flush();
      file_.reset();
      if (last) file_ = Hdf5Node::open_file(scratch_, Hdf5Node::Access::read_own);
    });
    finished_ = last;
    output.write_from_scratch(!last);
    if (!last)
      blaming_the_disk(output_, [&] { file_ = Hdf5Node::open_file(scratch_, Hdf5Node::Access::add); });
    return true;
  }

 private:
  Hdf5Node group() const {
    if (!file_) throw Hdf5Error("the cases");
    return file_->child("cases");
  }
  Case load(size_t index) const override {
    return blaming_the_disk(output_, [&] { return read_case(group(), index, kFormatVersion); });
  }
  void store(size_t index, const Case& one) override {
    SPALL_EXPECT(!finished_);
    blaming_the_disk(output_, [&] { write_case(group(), index, one); });
  }

  Path output_, scratch_;
  std::optional<Hdf5Node> file_;
  bool finished_ = false;
};

bool has_format_mark(const Hdf5Node& root) {
  return root.has_attribute("format") && root.get<std::string>("format") == kFormatName;
}

Hdf5Node open_root(const Path& path) {
  if (is_hdf5(path)) return Hdf5Node::open_file(path, Hdf5Node::Access::read);
  // What cannot be opened is reported here too.
  const std::string bytes = read_file(path, "results file", kPipedLimitMegabytes);
  return Hdf5Node::open(bytes);
}

ResultFile read_whole(const Hdf5Node& root, const std::string& name) {
  if (!has_format_mark(root)) refuse("{}: is an HDF5 file, but not a spall result", name);
  const auto version = root.get<uint64_t>("format_version");
  if (version > kFormatVersion) {
    refuse(
        "{}: has format version {}, from a newer spall; this is spall {}, which reads version {}, so upgrade "
        "it",
        name, version, SPALL_VERSION, kFormatVersion);
  }
  ResultFile file = read_root(root, version);
  if (root.has("cases"))
    file.cases = std::make_shared<StoredCases>(root.child("cases"), name, version, file.keys);
  if (!file.is_sweep() && !file.root.has_curve()) throw Hdf5Error("its curve");
  return file;
}

}  // namespace

bool is_hdf5(const Path& path) { return file_start(path).starts_with("\x89HDF\r\n\x1a\n"); }

FileKind results_kind() {
  const auto is_result = [](const Path& path) {
    try {
      return is_hdf5(path) && has_format_mark(open_root(path));
    } catch (const Hdf5Error&) {
      return false;
    }
  };
  return {.name = "a readable spall result", .is_own = is_result, .is_exclusive = true};
}

ResultFile read_results(const Path& path) {
  std::error_code error;
  if (std::filesystem::is_regular_file(path, error) && !is_hdf5(path)) {
    refuse("{}: is not a spall result: it is not an HDF5 file{}", path.string(),
           path.extension() == ".toml" ? message("; `run()` turns a job into one") : "");
  }
  return blaming_damage(path.string(), [&] {
    try {
      return read_whole(open_root(path), path.string());
    } catch (const Hdf5Error&) {
      if (!is_marked_as_open(path)) throw;
      refuse(
          "{}: another program has it open for writing, or ended without closing it; close it there, or run "
          "'h5clear -s' on it",
          path.string());
    }
  });
}

std::string results_bytes(const ResultFile& file) {
  return Hdf5Node::build([&](const Hdf5Node& root) {
    write_root(root, file, file.is_sweep());
    for (size_t i = 0; i < file.summaries().size(); ++i)
      write_case(root.child("cases"), i, file.cases->at(i));
  });
}

ResultFile results_of_bytes(std::string_view bytes) {
  const std::string name = "the packed results";
  return blaming_damage(name, [&] { return read_whole(Hdf5Node::open(bytes), name); });
}

void save_results(OutputFile& output, const ResultFile& file, bool last) {
  if (file.is_sweep()) {
    if (!file.cases->save_to(output, last)) copy_sweep(file, &output).cases->save_to(output, true);
    return;
  }
  output.write(blaming_the_disk(output.path(), [&] { return results_bytes(file); }));
}

std::shared_ptr<Cases> new_cases(const ResultFile& head, const OutputFile* output) {
  return output == nullptr ? cases_in_memory() : std::make_shared<GrowingCases>(head, *output);
}

ResultFile copy_sweep(ResultFile sweep, const OutputFile* output,
                      const std::function<void(size_t, Case&)>& change) {
  SPALL_EXPECT(sweep.is_sweep());
  const std::shared_ptr<const Cases> source = std::exchange(sweep.cases, new_cases(sweep, output));
  for (size_t i = 0; i < source->size(); ++i) {
    throw_if_stopped();
    Case one = source->at(i);
    if (change) change(i, one);
    sweep.cases->put(i, one);
  }
  return sweep;
}

}  // namespace spall
