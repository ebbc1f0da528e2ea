// A zip archive of XML parts, read as a stream, so that memory does not follow what a part unpacks to.
#pragma once

#include "host/base/common.h"

struct zip;

namespace spall {

/// An element as it opens. Names are without the prefix that some programs put on them.
struct XmlElement {
  std::string_view name;
  std::string_view parent;
  const char** attributes;

  /// Empty if it is absent.
  std::string_view attribute(std::string_view wanted) const;
  /// `otherwise` unless it is a whole number from 0 to 2^31.
  size_t count(std::string_view wanted, size_t otherwise = 0) const;
  bool flag(std::string_view wanted) const { return attribute(wanted) == "1" || attribute(wanted) == "true"; }
};

struct XmlHandlers {
  std::function<void(const XmlElement&)> open;
  /// `text` is what a <t> or a <v> holds, and empty for any other element.
  std::function<void(std::string_view name, std::string_view parent, std::string_view text)> close = {};
};

class Package {
 public:
  /// `bytes` must outlive it.
  Package(std::string_view bytes, std::string file);

  /// Returns whether there is such a part.
  bool read(const std::string& part, const XmlHandlers& handlers);

  const std::string& file() const { return file_; }
  [[noreturn]] void refuse_size() const;

 private:
  std::string file_;
  std::unique_ptr<zip, void (*)(zip*)> archive_;
  uint64_t unpacked_ = 0;
};

}  // namespace spall
