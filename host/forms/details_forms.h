// What models and fits report beside their main figures, as text and as JSON.
#pragma once

#include "host/models/solution.h"

namespace spall {

/// Joins those that are not empty, with an empty line between each two. Each ends in a new line.
std::string paragraphs(const Names& blocks);
/// Those that are not empty, each on a line of its own.
std::string lines_of(const Names& lines);

/// Its tables, facts and remarks, as paragraphs.
std::string details_text(const Details& details);
/// Adds its facts and tables under their names, and the lists "remarks" and "warnings".
void add_details(Json& json, const Details& details);

}  // namespace spall
