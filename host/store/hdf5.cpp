#include "host/store/hdf5.h"

#include <hdf5.h>

#include <atomic>
#include <boost/crc.hpp>
#include <mutex>

#include "host/store/text_heaps.h"

namespace spall {
namespace {

constexpr hssize_t kMaxElements = 50'000'000;

/// The library fails alike for a damaged file and for want of memory, which is no fault of the file's.
[[noreturn]] void fail_with(const std::string& what) {
  const int error = std::exchange(errno, 0);
  if (error == ENOMEM) throw std::bad_alloc();
  throw Hdf5Error(what, contains(std::array{ENOSPC, EDQUOT, EFBIG, EIO}, error) ? error : 0);
}

void check_status(herr_t status, const std::string& what) {
  if (status < 0) fail_with(what);
}

template <class T>
hid_t native_type() {
  return std::is_same_v<T, double> ? H5T_NATIVE_DOUBLE : H5T_NATIVE_UINT64;
}

uint64_t text_checksum(const std::string& text) {
  boost::crc_32_type sum;
  sum.process_bytes(text.data(), text.size());
  return sum.checksum();
}

/// Held around every use of the library, which is often built with no lock of its own.
class Turn {
 public:
  Turn() : lock_(mutex()) {
    static std::once_flag once;
    std::call_once(once, [] { H5dont_atexit(); });  // after a damaged file, its exit handler prints noise
    thread_local const herr_t silenced =
        H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);  // each thread has its own
    static_cast<void>(silenced);
  }

 private:
  static std::recursive_mutex& mutex() {
    static std::recursive_mutex one;
    return one;
  }

  std::lock_guard<std::recursive_mutex> lock_;
};

/// The library takes two files in memory for the same if their names are. No file on disk has such a name.
std::string name_in_memory() {
  static std::atomic<uint64_t> count = 0;
  return fmt::format("/dev/null/in-memory-{}", count++);
}

/// Lets the library's in-memory driver use a string as its buffer. H5Fget_file_image would be
/// simpler, but version 1.10 returns an image whose superblock checksum is wrong.
H5FD_file_image_callbacks_t callbacks_into(std::string& image) {
  H5FD_file_image_callbacks_t callbacks{};
  callbacks.image_realloc = [](void*, size_t size, H5FD_file_image_op_t, void* buffer) -> void* {
    try {
      static_cast<std::string*>(buffer)->resize(size);
    } catch (const std::bad_alloc&) {  // it cannot be thrown through the library's C code
      return nullptr;
    }
    return static_cast<std::string*>(buffer)->data();
  };
  callbacks.image_free = [](void*, H5FD_file_image_op_t, void*) -> herr_t { return 0; };
  callbacks.udata_copy = [](void* buffer) { return buffer; };
  callbacks.udata_free = [](void*) -> herr_t { return 0; };
  callbacks.udata = &image;
  return callbacks;
}

/// Left to itself, the cache grows to hundreds of megabytes over the many small objects of a sweep.
void limit_cache(hid_t access) {
  constexpr size_t kBytes = 1 << 18;
  H5AC_cache_config_t cache{};
  cache.version = H5AC__CURR_CACHE_CONFIG_VERSION;
  check_status(H5Pget_mdc_config(access, &cache), "file properties");
  cache.set_initial_size = true;
  cache.initial_size = cache.min_size = cache.max_size = kBytes;
  check_status(H5Pset_mdc_config(access, &cache), "file properties");
}

}  // namespace

Hdf5Node::Hdf5Node(std::int64_t id, const std::string& what) {
  if (id < 0) fail_with(what);
  id_ = std::shared_ptr<std::int64_t>(new std::int64_t(id), [](const std::int64_t* held) {
    const Turn turn;
    H5Idec_ref(*held);
    delete held;
  });
}

std::string Hdf5Node::build(const std::function<void(const Hdf5Node&)>& fill) {
  std::optional<Turn> turn(std::in_place);
  errno = 0;
  std::string image;
  ssize_t size = 0;
  {
    const Hdf5Node access(H5Pcreate(H5P_FILE_ACCESS), "file properties");
    auto callbacks = callbacks_into(image);
    check_status(H5Pset_fapl_core(access.id(), 1 << 16, false), "file properties");
    check_status(H5Pset_file_image_callbacks(access.id(), &callbacks), "file properties");
    // The 1.10 format has checksums on its metadata.
    check_status(H5Pset_libver_bounds(access.id(), H5F_LIBVER_V110, H5F_LIBVER_V110), "file properties");
    const Hdf5Node file(H5Fcreate(name_in_memory().c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access.id()),
                        "the file");
    turn.reset();  // `fill` may wait for a thread that wants a turn
    fill(file);
    turn.emplace();
    check_status(H5Fflush(file.id(), H5F_SCOPE_GLOBAL), "the file");
    size = H5Fget_file_image(file.id(), nullptr, 0);
  }
  if (size > 0) image.resize(static_cast<size_t>(size));
  return image;
}

Hdf5Node Hdf5Node::open(std::string_view bytes) {
  const Turn turn;
  errno = 0;
  check_text_heaps_of_image(bytes);
  const Hdf5Node access(H5Pcreate(H5P_FILE_ACCESS), "file properties");
  check_status(H5Pset_fapl_core(access.id(), 1 << 16, false), "file properties");
  check_status(H5Pset_file_image(access.id(), const_cast<char*>(bytes.data()), bytes.size()), "its header");
  return {H5Fopen(name_in_memory().c_str(), H5F_ACC_RDONLY, access.id()), "its header"};
}

Hdf5Node Hdf5Node::open_file(const Path& path, Access access) {
  const Turn turn;
  errno = 0;
  if (access == Access::read) check_text_heaps_of_file(path);
  const Hdf5Node properties(H5Pcreate(H5P_FILE_ACCESS), "file properties");
  limit_cache(properties.id());
  check_status(H5Pset_sieve_buf_size(properties.id(), 0),
               "file properties");  // as for the chunks, in `write`
#if H5_VERSION_GE(1, 10, 7)
  // A results file never changes once it has its name, and some cluster file systems have no locks.
  check_status(H5Pset_file_locking(properties.id(), false, true), "file properties");
#endif
  if (access == Access::read || access == Access::read_own)
    return {H5Fopen(path.c_str(), H5F_ACC_RDONLY, properties.id()), "its header"};

  check_status(H5Pset_libver_bounds(properties.id(), H5F_LIBVER_V110, H5F_LIBVER_V110), "file properties");
  if (access == Access::add) return {H5Fopen(path.c_str(), H5F_ACC_RDWR, properties.id()), "the file"};
  return {H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, properties.id()), "the file"};
}

void Hdf5Node::flush() const {
  const Turn turn;
  check_status(H5Fflush(id(), H5F_SCOPE_GLOBAL), "the file");
}

size_t Hdf5Node::child_count() const {
  const Turn turn;
  H5G_info_t info{};
  check_status(H5Gget_info(id(), &info), "a group");
  return info.nlinks;
}

void Hdf5Node::remove(const std::string& name) const {
  const Turn turn;
  if (has(name)) check_status(H5Ldelete(id(), name.c_str(), H5P_DEFAULT), name);
}

Hdf5Node Hdf5Node::add_group(const std::string& name) const {
  const Turn turn;
  const Hdf5Node properties(H5Pcreate(H5P_GROUP_CREATE), name);
  check_status(H5Pset_link_creation_order(properties.id(), H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED),
               name);
  return {H5Gcreate2(id(), name.c_str(), H5P_DEFAULT, properties.id(), H5P_DEFAULT), name};
}

Hdf5Node Hdf5Node::child(const std::string& name) const {
  const Turn turn;
  return {H5Oopen(id(), name.c_str(), H5P_DEFAULT), "'" + name + "'"};
}

bool Hdf5Node::has(const std::string& name) const {
  const Turn turn;
  const htri_t found = H5Lexists(id(), name.c_str(), H5P_DEFAULT);
  check_status(found, "'" + name + "'");
  return found > 0;
}

Names Hdf5Node::children() const {
  const Turn turn;
  Names names;
  const auto collect = [](hid_t, const char* name, const H5L_info_t*, void* into) -> herr_t {
    static_cast<Names*>(into)->emplace_back(name);
    return 0;
  };
  if (H5Literate(id(), H5_INDEX_CRT_ORDER, H5_ITER_INC, nullptr, collect, &names) >= 0) return names;
  names.clear();  // another program may have rewritten the group without its order
  check_status(H5Literate(id(), H5_INDEX_NAME, H5_ITER_INC, nullptr, collect, &names), "a group");
  return names;
}

Hdf5Node Hdf5Node::text_type(size_t size) const {
  Hdf5Node type(H5Tcopy(H5T_C_S1), "a text type");
  check_status(H5Tset_size(type.id(), size), "a text type");
  check_status(H5Tset_cset(type.id(), H5T_CSET_UTF8), "a text type");
  return type;
}

bool Hdf5Node::has_attribute(const std::string& attribute) const {
  const Turn turn;
  const htri_t found = H5Aexists(id(), attribute.c_str());
  check_status(found, "the attribute '" + attribute + "'");
  return found > 0;
}

template <class T>
void Hdf5Node::set(const std::string& attribute, const T& value) const {
  const Turn turn;
  const auto put = [&](hid_t type, const void* data) {
    const Hdf5Node space(H5Screate(H5S_SCALAR), attribute);
    const Hdf5Node stored(H5Acreate2(id(), attribute.c_str(), type, space.id(), H5P_DEFAULT, H5P_DEFAULT),
                          attribute);
    check_status(H5Awrite(stored.id(), type, data), attribute);
  };
  if constexpr (std::is_same_v<T, std::string>) {
    const char* text = value.c_str();
    put(text_type(H5T_VARIABLE).id(), static_cast<const void*>(&text));
  } else {
    put(native_type<T>(), &value);
  }
}

template <class T>
T Hdf5Node::get(const std::string& attribute) const {
  const Turn turn;
  const std::string what = "the attribute '" + attribute + "'";
  const Hdf5Node stored(H5Aopen(id(), attribute.c_str(), H5P_DEFAULT), what);
  if (H5Sget_simple_extent_npoints(Hdf5Node(H5Aget_space(stored.id()), what).id()) != 1)
    throw Hdf5Error(what);
  T value{};
  if constexpr (std::is_same_v<T, std::string>) {
    const Hdf5Node type(H5Aget_type(stored.id()), what);
    if (H5Tget_class(type.id()) != H5T_STRING) throw Hdf5Error(what);
    if (H5Tis_variable_str(type.id()) > 0) {
      char* text = nullptr;
      check_status(H5Aread(stored.id(), type.id(), static_cast<void*>(&text)), what);
      value = text == nullptr ? "" : text;
      H5free_memory(text);
    } else {
      value.resize(H5Tget_size(type.id()));
      check_status(H5Aread(stored.id(), type.id(), value.data()), what);
      value.resize(std::min(value.size(), value.find('\0')));
    }
  } else {
    check_status(H5Aread(stored.id(), native_type<T>(), &value), what);
  }
  return value;
}

uint64_t Hdf5Node::checksum_of(const Names& attributes) const {
  std::string text;
  for (const auto& name : attributes) text += get<std::string>(name) + "\n";
  return text_checksum(text);
}

void Hdf5Node::check_seal(const Names& attributes) const {
  if (get<uint64_t>("text_crc32") != checksum_of(attributes)) throw Hdf5Error("its text attributes");
}

template <class T>
void Hdf5Node::write(const std::string& name, const std::vector<T>& values, const std::string& units,
                     const std::string& description, size_t columns) const {
  const Turn turn;
  const std::array<hsize_t, 2> shape{values.size() / std::max<size_t>(columns, 1), columns};
  const int rank = columns == 0 ? 1 : 2;
  const Hdf5Node space(H5Screate_simple(rank, shape.data(), nullptr), name);
  const Hdf5Node properties(H5Pcreate(H5P_DATASET_CREATE), name);
  check_status(H5Pset_obj_track_times(properties.id(), false), name);
  if (!values.empty()) {
    check_status(H5Pset_chunk(properties.id(), rank, shape.data()), name);
    check_status(H5Pset_fletcher32(properties.id()), name);
  }
  // With no cache the values are written now, and a full disk shows here rather than unseen at closing.
  const Hdf5Node access(H5Pcreate(H5P_DATASET_ACCESS), name);
  check_status(H5Pset_chunk_cache(access.id(), 0, 0, 1), name);
  const Hdf5Node dataset(
      H5Dcreate2(id(), name.c_str(), native_type<T>(), space.id(), H5P_DEFAULT, properties.id(), access.id()),
      name);
  if (!values.empty())
    check_status(H5Dwrite(dataset.id(), native_type<T>(), H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()),
                 name);
  dataset.set("units", units);
  dataset.set("description", description);
}

template <class T>
std::vector<T> Hdf5Node::read(const std::string& name) const {
  const Turn turn;
  const std::string what = "the dataset '" + name + "'";
  const Hdf5Node dataset = child(name);
  const hssize_t size = H5Sget_simple_extent_npoints(Hdf5Node(H5Dget_space(dataset.id()), what).id());
  if (size < 0 || size > kMaxElements) throw Hdf5Error(what);
  std::vector<T> values(static_cast<size_t>(size));
  if (size > 0)
    check_status(H5Dread(dataset.id(), native_type<T>(), H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()), what);
  return values;
}

// A scalar dataset cannot take the library's checksum, so it carries its own.
void Hdf5Node::write_text(const std::string& name, const std::string& text,
                          const std::string& description) const {
  const Turn turn;
  const Hdf5Node type = text_type(text.size() + 1);
  const Hdf5Node space(H5Screate(H5S_SCALAR), name);
  const Hdf5Node dataset(
      H5Dcreate2(id(), name.c_str(), type.id(), space.id(), H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT), name);
  check_status(H5Dwrite(dataset.id(), type.id(), H5S_ALL, H5S_ALL, H5P_DEFAULT, text.c_str()), name);
  dataset.set<std::string>("units", "text");
  dataset.set("description", description);
  dataset.set("crc32", text_checksum(text));
}

std::string Hdf5Node::read_text(const std::string& name) const {
  const Turn turn;
  const std::string what = "the dataset '" + name + "'";
  const Hdf5Node dataset = child(name);
  const Hdf5Node type(H5Dget_type(dataset.id()), what);
  const bool scalar = H5Sget_simple_extent_npoints(Hdf5Node(H5Dget_space(dataset.id()), what).id()) == 1;
  if (!scalar || H5Tget_class(type.id()) != H5T_STRING || H5Tis_variable_str(type.id()) != 0 ||
      H5Tget_size(type.id()) > kMaxElements)
    throw Hdf5Error(what);
  std::string text(H5Tget_size(type.id()), '\0');
  check_status(H5Dread(dataset.id(), type.id(), H5S_ALL, H5S_ALL, H5P_DEFAULT, text.data()), what);
  if (text.back() != '\0') throw Hdf5Error(what);
  text.pop_back();
  if (dataset.get<uint64_t>("crc32") != text_checksum(text)) throw Hdf5Error(what);
  return text;
}

template void Hdf5Node::set(const std::string&, const std::string&) const;
template void Hdf5Node::set(const std::string&, const double&) const;
template void Hdf5Node::set(const std::string&, const uint64_t&) const;
template std::string Hdf5Node::get(const std::string&) const;
template double Hdf5Node::get(const std::string&) const;
template uint64_t Hdf5Node::get(const std::string&) const;
template void Hdf5Node::write(const std::string&, const Values&, const std::string&, const std::string&,
                              size_t) const;
template void Hdf5Node::write(const std::string&, const std::vector<uint64_t>&, const std::string&,
                              const std::string&, size_t) const;
template Values Hdf5Node::read(const std::string&) const;
template std::vector<uint64_t> Hdf5Node::read(const std::string&) const;

}  // namespace spall
