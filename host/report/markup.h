// Users' text in HTML and SVG.
#pragma once

#include "host/base/table.h"

namespace spall {

/// Safe as element content and inside a quoted attribute.
std::string escape(std::string_view text);

/// Cut to about this many characters, with an ellipsis.
std::string shorten(std::string_view text, size_t characters);

/// Empty for no text. `kind` is its class in the style of a page.
std::string html_paragraph(const std::string& text, const char* kind = nullptr);
std::string html_warnings(const Names& warnings);

std::string html_table(const Table& table, size_t most_rows = 200);

/// A whole page with its style. It needs no script and no other file.
std::string html_page(const std::string& title, const std::string& body);

}  // namespace spall
