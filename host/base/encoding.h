// Text as people save it, turned into UTF-8.
#pragma once

#include "host/base/common.h"

namespace spall {

struct DecodedText {
  std::string text;      ///< UTF-8 with no byte-order mark, and with \n for every line end
  bool guessed = false;  ///< the bytes were not UTF-8 and were read as Windows-1252
};

/// Reads UTF-8, UTF-16 and UTF-32 by their marks, UTF-16 without one, and else Windows-1252.
DecodedText decode_text(std::string bytes, const std::string& file);

}  // namespace spall
