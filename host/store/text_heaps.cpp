#include "host/store/text_heaps.h"

#include <fstream>

#include "host/store/hdf5.h"

namespace spall {
namespace {

/// So many bytes of a file from an offset, or fewer at its end.
using ReadBytes = std::function<std::string(uint64_t offset, size_t count)>;

/// Little-endian.
uint64_t number_at(std::string_view bytes, size_t at, size_t length) {
  uint64_t value = 0;
  for (size_t i = std::min(at + length, bytes.size()); i-- > at;)
    value = value << 8 | static_cast<unsigned char>(bytes[i]);
  return value;
}

/// A heap has a 16-byte head, and then objects with 16-byte heads. Returns its size.
uint64_t check_text_heap(const ReadBytes& read, uint64_t offset) {
  constexpr uint64_t kLeastSize = 4096;
  constexpr uint64_t kMostSize = 64 << 20;  // far more than any title needs
  const uint64_t size = number_at(read(offset, 16), 8, 8);
  if (size < kLeastSize || size > kMostSize) throw Hdf5Error("its text attributes");
  const std::string heap = read(offset, size);
  if (heap.size() < size) throw Hdf5Error("its text attributes");

  uint64_t expected = 1;
  for (size_t at = 16; at + 16 <= size; ++expected) {
    const uint64_t index = number_at(heap, at, 2);
    const uint64_t length = number_at(heap, at + 8, 8);
    const bool free_space = index == 0;
    if (free_space ? length != size - at : length > size - at - 16 || index < expected)
      throw Hdf5Error("its text attributes");
    at = free_space ? size : at + 16 + (length + 7) / 8 * 8;
  }
  return size;
}

void check_text_heaps(const ReadBytes& read) {
  constexpr std::string_view kMark("GCOL\1\0\0\0", 8);
  constexpr size_t kPiece = 1 << 16;
  for (uint64_t offset = 0;;) {
    const std::string piece = read(offset, kPiece);
    if (const size_t found = piece.find(kMark); found != std::string::npos) {
      offset += found + check_text_heap(read, offset + found);
    } else if (piece.size() == kPiece) {
      offset += kPiece - kMark.size();  // a mark may straddle two pieces
    } else {
      return;
    }
  }
}

}  // namespace

void check_text_heaps_of_file(const Path& path) {
  std::ifstream file(path, std::ios::binary);
  check_text_heaps([&](uint64_t offset, size_t count) {
    std::string bytes(count, '\0');
    file.clear();
    file.seekg(static_cast<std::streamoff>(offset)).read(bytes.data(), std::ssize(bytes));
    bytes.resize(static_cast<size_t>(file.gcount()));
    return bytes;
  });
}

void check_text_heaps_of_image(std::string_view bytes) {
  check_text_heaps([&](uint64_t offset, size_t count) {
    return std::string(bytes.substr(std::min<uint64_t>(offset, bytes.size()), count));
  });
}

}  // namespace spall
