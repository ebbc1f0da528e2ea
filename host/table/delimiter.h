// What stands between the cells of a text file. Separators are as in Cells.
#pragma once

#include <spall/data.h>

#include "host/base/common.h"

namespace spall {

/// The one that the options give, or else the one that makes the most sense of lines from the whole text.
/// Refuses lines that are as likely one number each as two. With `hashes_are_data`, "#3" starts no comment.
char find_separator(std::string_view text, const std::string& file, const TableOptions& options,
                    bool hashes_are_data);

/// Such as "delimiter semicolon".
std::string separator_text(char separator);

}  // namespace spall
