#include "host/table/package.h"

#include <expat.h>
#include <zip.h>

#include <charconv>

#include "host/base/call.h"
#include "host/base/text.h"
#include "host/table/cells.h"

namespace spall {
namespace {

constexpr uint64_t kPartLimit = uint64_t{kDataLimitMegabytes} << 20;
/// Far more than any workbook has in one tag or one cell.
constexpr size_t kLongestToken = 1 << 20;
constexpr size_t kDeepestElement = 64;

std::string_view local_name(std::string_view name) { return name.substr(name.rfind(':') + 1); }

/// Expat is C, so an exception waits here until it has returned.
class XmlStream {
 public:
  explicit XmlStream(const XmlHandlers& handlers)
      : handlers_(handlers), parser_(XML_ParserCreate(nullptr), XML_ParserFree) {
    if (!parser_) throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(parser_.get(), on_open, on_close);
    XML_SetCharacterDataHandler(parser_.get(), on_text);
    // A workbook declares no entities, which could unpack without limit.
    XML_SetStartDoctypeDeclHandler(parser_.get(), [](void* self, const char*, const char*, const char*, int) {
      static_cast<XmlStream*>(self)->stop();
    });
  }

  /// Empty at the end. Returns whether the XML is sound so far.
  bool feed(std::string_view bytes) {
    const auto status =
        XML_Parse(parser_.get(), bytes.data(), static_cast<int>(bytes.size()), bytes.empty() ? 1 : 0);
    if (error_) std::rethrow_exception(error_);
    unparsed_ += bytes.size();
    return status == XML_STATUS_OK && unparsed_ <= kLongestToken;
  }

 private:
  void stop() {
    stopped_ = true;
    XML_StopParser(parser_.get(), XML_FALSE);
  }

  template <class Step>
  static void guarded(void* self, const Step& step) {
    XmlStream& stream = *static_cast<XmlStream*>(self);
    if (stream.stopped_) return;
    stream.unparsed_ = 0;
    try {
      step(stream);
    } catch (...) {
      stream.error_ = std::current_exception();
      stream.stop();
    }
  }

  static void on_open(void* self, const char* name, const char** attributes) {
    guarded(self, [&](XmlStream& stream) {
      if (stream.depth_ + 1 == kDeepestElement) return stream.stop();
      stream.path_[++stream.depth_] = local_name(name);
      stream.text_.clear();
      stream.handlers_.open({stream.path_[stream.depth_], stream.path_[stream.depth_ - 1], attributes});
    });
  }

  static void on_close(void* self, const char* /*name*/) {
    guarded(self, [](XmlStream& stream) {
      if (stream.handlers_.close)
        stream.handlers_.close(stream.path_[stream.depth_], stream.path_[stream.depth_ - 1], stream.text_);
      stream.text_.clear();
      --stream.depth_;
    });
  }

  static void on_text(void* self, const char* text, int length) {
    guarded(self, [&](XmlStream& stream) {
      const std::string_view name = stream.path_[stream.depth_];
      if (name == "v" || name == "t") stream.text_.append(text, static_cast<size_t>(length));
      if (stream.text_.size() > kLongestToken) stream.stop();
    });
  }

  const XmlHandlers& handlers_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_;
  std::array<std::string, kDeepestElement> path_;
  size_t depth_ = 0, unparsed_ = 0;
  std::string text_;
  bool stopped_ = false;
  std::exception_ptr error_;
};

}  // namespace

std::string_view XmlElement::attribute(std::string_view wanted) const {
  for (const char** entry = attributes; *entry != nullptr; entry += 2) {
    if (local_name(entry[0]) == wanted) return entry[1];
  }
  return {};
}

size_t XmlElement::count(std::string_view wanted, size_t otherwise) const {
  const std::string_view text = attribute(wanted);
  std::int32_t value = -1;
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value < 0 ? otherwise : static_cast<size_t>(value);
}

Package::Package(std::string_view bytes, std::string file)
    : file_(std::move(file)), archive_(nullptr, zip_discard) {
  zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
  archive_.reset(zip_open_from_source(source, ZIP_RDONLY, nullptr));
  if (!archive_) {
    zip_source_free(source);
    refuse("{}: looks like an .xlsx workbook but is damaged or cut short", file_);
  }
}

void Package::refuse_size() const {
  refuse("{}: unpacks to more than the limit of 256 MB for a data file", file_);
}

bool Package::read(const std::string& part, const XmlHandlers& handlers) {
  constexpr uint64_t kChunk = 1 << 16;
  zip_stat_t status;
  if (zip_stat(archive_.get(), part.c_str(), ZIP_FL_NOCASE, &status) != 0) return false;
  // A sheet and its texts may each reach the limit.
  if (status.size > kPartLimit || (unpacked_ += status.size) > 2 * kPartLimit) refuse_size();

  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> entry(
      zip_fopen_index(archive_.get(), status.index, 0), zip_fclose);
  XmlStream stream(handlers);
  std::string chunk(std::min<uint64_t>(kChunk, status.size + 1), '\0');
  for (uint64_t done = 0; entry && done <= status.size;) {
    throw_if_stopped();
    const zip_int64_t length =
        zip_fread(entry.get(), chunk.data(), chunk.size());  // the last checks the checksum
    if (length < 0 || !stream.feed({chunk.data(), static_cast<size_t>(length)})) break;
    if (length == 0) return true;
    done += static_cast<uint64_t>(length);
  }
  refuse("{}: is damaged: cannot read its part {}", file_, excerpt(part));
}

}  // namespace spall
