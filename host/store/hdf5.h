// A thin layer over the HDF5 C library. Whatever goes wrong is an Hdf5Error.
#pragma once

#include "host/base/common.h"

namespace spall {

struct Hdf5Error : std::runtime_error {
  explicit Hdf5Error(const std::string& what, int error_number = 0)
      : std::runtime_error(what), system_error(error_number) {}

  int system_error;  ///< the errno of a disk that is full or failing, or 0
};

/// A file, group or dataset. It closes when its last copy goes.
class Hdf5Node {
 public:
  /// Builds a file in memory and returns its bytes, so that the library never meets a full disk.
  static std::string build(const std::function<void(const Hdf5Node&)>& fill);
  static Hdf5Node open(std::string_view bytes);

  enum class Access {
    read,
    read_own,  ///< a file that this process has just written, and need not check
    create,
    add,
  };
  /// For a file that may not fit in memory.
  static Hdf5Node open_file(const Path& path, Access access);
  /// Of a file, before it closes: only this reports a full disk.
  void flush() const;

  Hdf5Node add_group(const std::string& name) const;
  Hdf5Node child(const std::string& name) const;
  bool has(const std::string& name) const;
  /// In the order in which they were added.
  Names children() const;
  size_t child_count() const;
  /// If it is there.
  void remove(const std::string& name) const;

  /// T is std::string, double or uint64_t.
  template <class T>
  void set(const std::string& attribute, const T& value) const;
  template <class T>
  T get(const std::string& attribute) const;
  bool has_attribute(const std::string& attribute) const;
  /// The library gives text attributes no checksum. These store one for those named, and check it.
  void seal(const Names& attributes) const { set("text_crc32", checksum_of(attributes)); }
  void check_seal(const Names& attributes) const;

  /// A dataset with a checksum. T is double or uint64_t. With `columns`, it has two dimensions.
  template <class T>
  void write(const std::string& name, const std::vector<T>& values, const std::string& units,
             const std::string& description, size_t columns = 0) const;
  template <class T>
  std::vector<T> read(const std::string& name) const;

  void write_text(const std::string& name, const std::string& text, const std::string& description) const;
  std::string read_text(const std::string& name) const;

 private:
  /// Takes over an identifier, or throws if it stands for failure.
  Hdf5Node(std::int64_t id, const std::string& what);
  std::int64_t id() const { return *id_; }
  Hdf5Node text_type(size_t size) const;
  uint64_t checksum_of(const Names& attributes) const;

  std::shared_ptr<std::int64_t> id_;
};

}  // namespace spall
