#include "host/base/encoding.h"

#include <iconv.h>

namespace spall {
namespace {

/// Empty if the bytes are not valid in that encoding.
std::optional<std::string> to_utf8(std::string& bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1)
    throw SystemError(fmt::format("this system cannot read {} text", encoding));
  std::string text;
  char* in = bytes.data();
  size_t in_left = bytes.size();
  std::array<char, 1 << 16> buffer{};
  bool valid = true;
  while (valid && in_left > 0) {
    char* out = buffer.data();
    size_t out_left = buffer.size();
    valid = iconv(converter, &in, &in_left, &out, &out_left) != static_cast<size_t>(-1) || errno == E2BIG;
    text.append(buffer.data(), out);
  }
  iconv_close(converter);
  return valid ? std::optional(std::move(text)) : std::nullopt;
}

const char* wide_encoding(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  // With no mark, Latin text in UTF-16 shows as a zero in every other byte.
  const size_t pairs = std::min<size_t>(bytes.size() / 2, 256);
  std::array<size_t, 2> zeros{};
  for (size_t i = 0; i < 2 * pairs; ++i) zeros[i % 2] += bytes[i] == 0 ? 1 : 0;
  if (zeros[1] > pairs / 2 && zeros[0] == 0) return "UTF-16LE";
  if (zeros[0] > pairs / 2 && zeros[1] == 0) return "UTF-16BE";
  return nullptr;
}

void unify_line_ends(std::string& text) {
  size_t kept = 0;
  for (size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\r' && i + 1 < text.size() && text[i + 1] == '\n') continue;
    text[kept++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(kept);
}

}  // namespace

DecodedText decode_text(std::string bytes, const std::string& file) {
  DecodedText result;
  std::optional<std::string> text;
  if (const char* encoding = wide_encoding(bytes)) {
    text = to_utf8(bytes, encoding);
    if (!text) refuse("{}: looks like {} text but is damaged or cut short", file, encoding);
  } else if (std::all_of(bytes.begin(), bytes.end(), [](unsigned char c) { return c < 0x80; })) {
    text = std::move(bytes);
  } else if (text = to_utf8(bytes, "UTF-8"); !text) {
    result.guessed = true;
    text = to_utf8(bytes, "WINDOWS-1252");
  }
  if (!text || text->find('\0') != std::string::npos)
    refuse("{}: is not a text file in UTF-8, UTF-16 or Windows-1252", file);
  result.text = std::move(*text);
  while (result.text.starts_with("\xEF\xBB\xBF")) result.text.erase(0, 3);
  if (result.text.ends_with('\x1A')) result.text.pop_back();  // the end-of-file mark of DOS
  unify_line_ends(result.text);
  return result;
}

}  // namespace spall
